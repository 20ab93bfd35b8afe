'use strict';

const METRICS = {
  simulate_seconds: 'Time in seconds',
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
  return sorted.length ? [sorted[0], median, sorted.at(-1)] : null;
}

function pointsOf(rows) {
  return [...grouped(rows, row => label(row.point.values)).values()].map(runs => ({values: runs[0].point.values, runs}));
}

const rank = point => Object.entries(data.axes).map(([axis, values]) => String(values.indexOf(point.values[axis]) + 1).padStart(6)).join();
const points = pointsOf(data.rows.filter(row => !row.baseline)).sort((a, b) => rank(a) < rank(b) ? -1 : 1);
const baselines = pointsOf(data.rows.filter(row => row.baseline));
const time = point => spread(point.runs, 'simulate_seconds')?.[1];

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
  for (const baseline of metric === 'simulate_seconds' ? baselines : []) {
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
heading('sweep', most('link_latency_seconds'), most('workers_outnumber_cores'));
if (data.rows.some(row => row.status === 'MISMATCH')) {
  add(main, 'p', 'Some runs gave other results than the sequential run. They are left out of the charts.', 'note');
}
if (data.best) {
  const best = points.find(point => label(point.values) === label(data.best.values));
  const baseline = baselines.find(each => Object.entries(each.values).every(([axis, value]) => best.values[axis] === value));
  add(main, 'p', `The best setting took ${short(time(best))} s, and the sequential engine ${short(time(baseline))} s:`);
  add(main, 'pre', data.command);
}
add(main, 'p', 'Lines join medians. Bars reach from the least run to the most.');
for (const axis of Object.keys(data.axes)) {
  const parent = section(`Against ${axis}`);
  Object.keys(METRICS).forEach(metric => plot(parent, axis, metric));
}
const finished = points.filter(time);
const charted = finished.length <= MOST_BARS ? finished : finished.sort((a, b) => time(a) - time(b)).slice(0, MOST_BARS);
breakdown(section('Overhead'), charted.map(point => label(point.values)), charted.map(point =>
  Object.fromEntries(PHASES.map(phase => [`${phase}_seconds`, spread(point.runs, `${phase}_seconds`)?.[1]]))));
add(main, 'h2', 'Points');
table(['setting', 'runs', ...Object.values(METRICS)], points.map(point => [
  label(point.values),
  point.runs.map(row => row.status.toLowerCase()).join(' '),
  ...Object.keys(METRICS).map(metric => spread(point.runs, metric) ? short(spread(point.runs, metric)[1]) : ''),
]));
