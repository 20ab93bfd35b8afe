'use strict';

const statistics = data.statistics;
const workers = statistics.per_worker ?? [];
const modelled = 'modelled_seconds' in statistics;
const unit = modelled ? 'modelled seconds' : 'seconds';
const elapsed = statistics.modelled_seconds ?? statistics.simulate_seconds;
const MOST_WORKERS = 32;

function whatRan() {
  const length = statistics.cycles === undefined ? `${short(statistics.ticks ?? 0)} ticks` : counted(statistics.cycles, 'cycle');
  const how = ['transport', 'partition', 'scheduler', 'protocol'].filter(key => key in statistics).map(key => `, ${key} ${statistics[key]}`);
  return `${length} on the ${statistics.engine} engine with ${counted(statistics.workers, 'worker')}${how.join('')}, in ${short(elapsed)} ${unit}.`;
}

const glitches = watts => `${short(watts.total ? 100 * watts.glitch / watts.total : 0)}%`;

function gain() {
  const useful = workers.reduce((sum, worker) => sum + worker.forward_seconds, 0);
  return `Against one worker that did only the work that stood${modelled ? ', as modelled' : ''}, ${compared(useful / elapsed)}. ` +
      'The sequential engine may have a faster kernel; a sweep compares with that.';
}

heading('one run', [
  ['What ran', whatRan()],
  ['How it ended', data.troubles?.length ? `With ${data.troubles.join(', and ')}.` : 'It ran to its end, and no check failed.'],
  ['Power', data.power && `${short(1e3 * data.power.total)} mW, of which glitches cost ${glitches(data.power)}. ` +
      `The peak is ${short(1e3 * data.power.peak.total)} mW, at ${data.power.peak.start_ps / 1e3} ns.`],
  ['What it gained', data.limit ? gain() : 'Nothing to compare: this run did not time several workers.'],
  ['What it may really take', band(statistics)],
  ['What held it back', data.limit && `${modelled ? 'As modelled, ' : 'Mostly '}${data.limit}.`],
], {latencySeconds: statistics.link_latency_seconds, crowded: statistics.workers_outnumber_cores, modelled, stalls: statistics.budget_stalls});

function progress(samples, column) {
  const points = [];
  for (let i = 0; i < samples.length; i += 3) {
    points.push([samples[i] / 1e9, samples[i + column]]);
  }
  return {type: 'line', showSymbol: false, lineStyle: {width: 1}, data: points};
}

function draw(parent, tag, attributes, text = '') {
  const element = parent.appendChild(document.createElementNS('http://www.w3.org/2000/svg', tag));
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
  element.textContent = text;
  return element;
}

// A row for each net. An x is a red band, and a z a line at half height.
function waveforms({waves, from, to, time}) {
  const [left, width, row] = [230, 900, 28];
  const x = tick => left + width * (tick - from) / (to + 1 - from);
  const bottom = row * waves.length + 8;
  const picture = draw(add(main, 'figure'), 'svg', {viewBox: `0 0 ${left + width + 10} ${bottom + 22}`, 'font-size': 13});
  waves.forEach(([name, changes], index) => {
    const top = row * index + 8;
    const level = value => top + [18, 0, 9, 9][value];
    draw(picture, 'text', {x: left - 10, y: top + 14, 'text-anchor': 'end'}, name.length > 32 ? `…${name.slice(-31)}` : name);
    const ends = [...changes.slice(1).map(([tick]) => tick), to + 1];
    const points = changes.map(([tick, value], i) => `${x(tick)},${level(value)} ${x(ends[i])},${level(value)}`);
    draw(picture, 'polyline', {points: points.join(' '), fill: 'none', stroke: COLOURS[0], 'stroke-width': 1.5});
    changes.forEach(([tick, value], i) => {
      if (value === 2) {
        draw(picture, 'rect', {x: x(tick), y: top, width: x(ends[i]) - x(tick), height: 18, fill: '#f4b6a6', stroke: COLOURS[1]});
      }
    });
  });
  draw(picture, 'line', {x1: x(time), x2: x(time), y1: 0, y2: bottom, stroke: '#000', 'stroke-dasharray': 4});
  draw(picture, 'text', {x: left, y: bottom + 15}, from);
  draw(picture, 'text', {x: x(time), y: bottom + 15, 'text-anchor': 'end'}, time);
}

function power({groups, instances, cells, nets, notes}, trace) {
  const parts = Object.entries(Object.keys(instances).length ? instances : cells).sort((a, b) => b[1].total - a[1].total).slice(0, 24);
  const parent = section('Power');
  const line = (name, column) => ({name, type: 'line', step: 'end', showSymbol: false, lineStyle: {width: 1}, data: trace.map(point => [point[0] / 1e3, 1e3 * point[column]])});
  chart(parent, 'Power in mW, over time', {
    xAxis: {type: 'value', min: 'dataMin', max: 'dataMax', axisLabel: {formatter: short}, ...named('ns')},
    yAxis: {type: 'value'},
    dataZoom: [{type: 'inside'}],
    series: [line('mean', 1), ...trace.some(point => point[2] > 1.0001 * point[1]) ? [line('highest', 2)] : []],
  }, {wide: true});
  bars(parent, 'Where the power goes', 'mW', parts.map(([name]) => name),
      ['internal', 'switching', 'leakage'].map(kind => ({name: kind, data: parts.map(([, watts]) => 1e3 * watts[kind])})));
  const row = ([name, watts]) => [name, ...['internal', 'switching', 'leakage', 'total'].map(kind => watts[kind].toExponential(2)), glitches(watts)];
  table(['group or net', 'internal, W', 'switching, W', 'leakage, W', 'total, W', 'glitches'],
      [...Object.entries(groups), ...Object.entries(nets).slice(0, 20)].map(row));
  notes.forEach(note => add(main, 'p', `${note}.`, 'note'));
}

if (data.failure) {
  add(main, 'h2', `Around ${data.failure.title}`);
  waveforms(data.failure);
  add(main, 'pre', data.failure.why.join('\n'));
}
if (data.violations?.length) {
  add(main, 'h2', `Instances with timing violations: ${data.offenders}`);
  table(['instance', 'violations', 'worst slack, ps', 'check', 'at, ps'], data.violations);
}
if (data.origins?.length) {
  add(main, 'h2', 'Origins of x');
  table(['output', 'cycle', 'origin'], data.origins);
}
// Of many workers, some at even steps are drawn.
const isDrawn = (_, worker) => worker % Math.ceil(workers.length / MOST_WORKERS) === 0;
if (data.power) {
  power(data.power, data.trace);
}
if (data.samples.length) {
  chart(section('Progress'), `Virtual time in ticks, over ${modelled ? 'modelled' : 'wall'} time`, {
    xAxis: {type: 'value', max: 'dataMax', axisLabel: {formatter: short}, ...named(unit)},
    yAxis: {type: 'value', scale: true},
    dataZoom: [{type: 'inside'}],
    series: [
      ...data.samples.map((samples, worker) => ({name: `worker ${worker}`, ...progress(samples, 2)})).filter(isDrawn),
      {name: 'GVT', ...progress(data.samples[0], 1), color: '#000', lineStyle: {width: 2}},
    ],
  }, {height: 420, wide: true});
}
if (workers.length) {
  breakdown(section('Overhead'), workers.map((_, worker) => `worker ${worker}`).filter(isDrawn), workers.filter(isDrawn), modelled);
}
if (data.stragglers.length) {
  bars(section('Rollbacks'), 'Nets whose events came too late', 'stragglers',
      data.stragglers.map(([net]) => net), [{data: data.stragglers.map(([, count]) => count)}]);
}
if (data.busiest?.length) {
  add(main, 'h2', 'The busiest nets');
  table(['net', 'toggles'], data.busiest);
}
add(main, 'h2', 'Statistics');
table(['key', 'value'], Object.entries(statistics).filter(([key]) => key !== 'per_worker'));
