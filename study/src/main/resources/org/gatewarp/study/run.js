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
