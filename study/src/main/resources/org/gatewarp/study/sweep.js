'use strict';

const isModelled = row => 'modelled_seconds' in row.measures;
const modelled = data.rows.some(isModelled);
const mixed = modelled && data.rows.some(row => !isModelled(row) && 'simulate_seconds' in row.measures);
const CLOCK = mixed ? ' (modelled on a simulated cluster)' : modelled ? ' (modelled)' : '';
const METRICS = {
  seconds: `Time in seconds${CLOCK}`,
  gain: `Gain over the sequential engine${CLOCK}`,
  rollbacks: 'Rollbacks',
  efficiency: 'Efficiency',
  events_per_communication: 'Events per communication',
};
const MOST_BARS = 40;

const label = values => Object.entries(values).map(pair => pair.join(' ')).join(', ');
const counts = row => row.status === 'OK' || row.status === 'APPROXIMATE';

function grouped(items, key) {
  const groups = new Map();
  items.forEach(item => groups.set(key(item), [...groups.get(key(item)) ?? [], item]));
  return groups;
}

// The least, the median and the most of a metric over a point's good runs.
function spread(runs, metric) {
  const sorted = runs.filter(counts).map(row => row.measures[metric]).filter(value => value !== undefined).sort((a, b) => a - b);
  const median = (sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2;
  const {modelled_least_seconds: least, modelled_most_seconds: greatest} = metric === 'seconds' ? runs[0].measures : {};
  return sorted.length ? [least ?? sorted[0], median, greatest ?? sorted.at(-1)] : null;
}

function pointsOf(rows) {
  return [...grouped(rows, row => label(row.point.values)).values()].map(runs => ({values: runs[0].point.values, runs}));
}

const rank = point => Object.entries(data.axes).map(([axis, values]) => String(values.indexOf(point.values[axis]) + 1).padStart(6)).join();
data.rows.forEach((row, index) => {
  row.limit = data.limits[index];
  row.measures.seconds = row.measures.modelled_seconds ?? row.measures.simulate_seconds;
});
const points = pointsOf(data.rows.filter(row => !row.baseline)).sort((a, b) => rank(a) < rank(b) ? -1 : 1);
const baselines = pointsOf(data.rows.filter(row => row.baseline));
const time = point => spread(point.runs, 'seconds')?.[1];
const limit = point => point.runs.find(counts)?.limit ?? '';
const seconds = point => `${short(time(point))}${isModelled(point.runs[0]) ? ' modelled' : ''} s`;
const baselineOf = point => baselines.find(each => isModelled(each.runs[0]) === isModelled(point.runs[0]) &&
    Object.entries(each.values).every(([axis, value]) => point.values[axis] === value));
for (const point of points.filter(baselineOf)) {
  point.runs.filter(counts).forEach(row => row.measures.gain = time(baselineOf(point)) / row.measures.seconds);
}

// Numbers that span a decade get a log scale, with infinity one step past the last.
function scale(axis) {
  const values = data.axes[axis];
  const finite = values.filter(value => value !== 'inf').map(Number);
  if (!finite.every(value => value > 0) || Math.max(...finite) < 10 * Math.min(...finite)) {
    return {place: value => values.indexOf(value), axis: {type: 'category', data: values, ...named(axis)}};
  }
  const last = 10 ** Math.ceil(Math.log10(Math.max(...finite)));
  const max = values.includes('inf') ? 10 * last : last;
  const formatter = value => value > 1.5 * last ? '∞' : short(value);
  return {
    place: value => value === 'inf' ? max : Number(value),
    axis: {type: 'log', max, axisLabel: {formatter}, ...named(axis)},
  };
}

// A line for each setting of the other axes: all of them if few, else the fastest.
function linesAlong(axis) {
  const others = point => label(Object.fromEntries(Object.entries(point.values).filter(([name]) => name !== axis)));
  const lines = [...grouped(points.filter(point => axis in point.values), others)];
  const fastest = ([, members]) => Math.min(...members.map(point => time(point) ?? Infinity));
  return lines.length <= COLOURS.length ? lines : lines.sort((a, b) => fastest(a) - fastest(b)).slice(0, COLOURS.length);
}

function whiskers(name, colour, marks) {
  const renderItem = (_, api) => {
    const [[x1, y1], [x2, y2]] = [1, 3].map(column => api.coord([api.value(0), api.value(column)]));
    return {type: 'line', shape: {x1, y1, x2, y2}, style: {stroke: colour, lineWidth: 5, opacity: 0.35}};
  };
  return {name, type: 'custom', color: colour, renderItem, data: marks, encode: {x: 0, y: [1, 3]}, silent: true};
}

function plot(parent, axis, metric) {
  const x = scale(axis);
  const shown = [];
  const series = linesAlong(axis).flatMap(([name, members], index) => {
    const marks = members.filter(point => spread(point.runs, metric))
        .map(point => [x.place(point.values[axis]), ...spread(point.runs, metric)]).sort((a, b) => a[0] - b[0]);
    shown.push(...marks.flatMap(mark => mark.slice(1)));
    const line = {name, type: 'line', color: COLOURS[index], data: marks.map(mark => [mark[0], mark[2]])};
    return [line, whiskers(name, COLOURS[index], marks)];
  });
  for (const baseline of metric === 'seconds' ? baselines : []) {
    shown.push(time(baseline));
    series.push({
      name: `sequential ${label(baseline.values)}`.trim(), type: 'line', color: '#52606d', symbol: 'none',
      lineStyle: {type: 'dashed'}, data: data.axes[axis].map(value => [x.place(value), time(baseline)]),
    });
  }
  const log = Math.min(...shown) > 0 && Math.max(...shown) > 30 * Math.min(...shown);
  chart(parent, METRICS[metric], {xAxis: x.axis, yAxis: {type: log ? 'log' : 'value', axisLabel: {formatter: short}}, series});
}

const most = metric => data.rows.reduce((largest, row) => Math.max(largest, row.measures[metric] ?? 0), 0);
const best = data.best && points.find(point => label(point.values) === label(data.best.values));
const endings = [...grouped(data.rows.filter(row => !row.baseline), row => row.status.toLowerCase())];
heading('sweep', [
  ['What ran', [counted(points.length, 'setting'), ...Object.entries(data.axes).map(([axis, values]) => `${axis} ${values.join(', ')}`)].join('; ') + '.'],
  ['How it ended', endings.map(([status, rows]) => `${counted(rows.length, 'run')} ${status}`).join(', ') + '.'],
  ['What it gained', best && `The best, ${label(best.values) || 'the one setting'}, took ${seconds(best)} and the sequential engine ` +
      `${seconds(baselineOf(best))}. That is ${compared(time(baselineOf(best)) / time(best))}.`],
  ['What it may really take', best && band(best.runs[0].measures)],
  ['What held it back', best && `${isModelled(best.runs[0]) ? 'As modelled, ' : 'Mostly '}${limit(best)}.`],
], {latencySeconds: most('link_latency_seconds'), crowded: most('workers_outnumber_cores'), modelled, stalls: most('budget_stalls')});
if (data.rows.some(row => row.status === 'MISMATCH')) {
  add(main, 'p', 'Some runs gave other results than the sequential run. They are left out of the charts.', 'note');
}
if (best) {
  add(main, 'pre', data.command);
}
add(main, 'p', 'Lines join medians. Bars reach from the least run to the most, or over the measured error of a modelled time.');
for (const axis of Object.keys(data.axes)) {
  const parent = section(`Against ${axis}`);
  Object.keys(METRICS).forEach(metric => plot(parent, axis, metric));
}
const finished = points.filter(time);
const charted = finished.length <= MOST_BARS ? finished : finished.sort((a, b) => time(a) - time(b)).slice(0, MOST_BARS);
breakdown(section('Overhead'), charted.map(point => label(point.values)), charted.map(point =>
  Object.fromEntries(PHASES.map(phase => [`${phase}_seconds`, spread(point.runs, `${phase}_seconds`)?.[1]]))), modelled);
add(main, 'h2', 'Points');
table(['setting', 'runs', ...Object.values(METRICS), `Limit${CLOCK}`], points.map(point => [
  label(point.values),
  point.runs.map(row => row.status.toLowerCase()).join(' '),
  ...Object.keys(METRICS).map(metric => spread(point.runs, metric) ? short(spread(point.runs, metric)[1]) : ''),
  limit(point),
]));
