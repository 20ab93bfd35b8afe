'use strict';

const statistics = data.statistics;
heading('one run', statistics.link_latency_seconds, statistics.workers_outnumber_cores);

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
if (data.busiest?.length) {
  add(main, 'h2', 'The busiest nets');
  table(['net', 'toggles'], data.busiest);
}
if (data.samples.length) {
  chart(section('Progress'), 'Virtual time in ticks, over wall time', {
    xAxis: {type: 'value', max: 'dataMax', axisLabel: {formatter: short}, ...named('seconds')},
    yAxis: {type: 'value', scale: true},
    dataZoom: [{type: 'inside'}],
    series: [
      ...data.samples.map((samples, worker) => ({name: `worker ${worker}`, ...progress(samples, 2)})),
      {name: 'GVT', ...progress(data.samples[0], 1), color: '#000', lineStyle: {width: 2}},
    ],
  }, {height: 420, wide: true});
}
const workers = statistics.per_worker ?? [];
if (workers.length) {
  breakdown(section('Overhead'), workers.map((_, worker) => `worker ${worker}`), workers);
}
if (data.stragglers.length) {
  bars(section('Rollbacks'), 'Nets whose events came too late', 'stragglers',
      data.stragglers.map(([net]) => net), [{data: data.stragglers.map(([, count]) => count)}]);
}
add(main, 'h2', 'Statistics');
table(['key', 'value'], Object.entries(statistics).filter(([key]) => key !== 'per_worker'));
