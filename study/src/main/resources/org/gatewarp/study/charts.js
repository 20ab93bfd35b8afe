// What the reports share. Text from the data is only ever set as text, never as markup.
'use strict';

const data = JSON.parse(document.getElementById('data').textContent);
const main = document.querySelector('main');
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000', '#b0b7bf'];
const PHASES = ['forward', 're_executed', 'checkpoint', 'rollback', 'commit', 'gvt', 'communication', 'idle'];

function add(parent, tag, text = '', className = '') {
  return parent.appendChild(Object.assign(document.createElement(tag), {textContent: text, className}));
}

function short(number) {
  const notation = Math.abs(number) >= 1e4 ? 'compact' : 'standard';
  return number.toLocaleString('en', {maximumSignificantDigits: 3, notation});
}

// The answer comes first, as pairs of a question and what there is to say.
function heading(kind, answer, {latencySeconds, crowded, modelled, stalls}) {
  document.title = `${data.title}: ${kind}`;
  add(main, 'h1', document.title);
  const list = add(main, 'dl');
  for (const [question, text] of answer.filter(([, text]) => text)) {
    add(list, 'dt', question);
    add(list, 'dd', text);
  }
  if (modelled) {
    add(main, 'p', 'The cluster was simulated. Results and counts are true, and times that say "modelled" are estimates.', 'note');
  }
  if (latencySeconds > 0) {
    add(main, 'p', `A link latency of up to ${short(latencySeconds * 1e3)} ms was added to every message between workers.`, 'note');
  }
  if (stalls > 0) {
    add(main, 'p', `The budget of uncommitted events held workers back, ${counted(stalls, 'time')} in one run. --event-budget sets it.`, 'note');
  }
  if (crowded) {
    add(main, 'p', 'Workers outnumbered cores, so times include waiting for a core.', 'note');
  }
}

// A loss is said in words, as "0.08 times as fast" is easily read as a gain.
function compared(gain) {
  return gain >= 1 ? `${short(gain)} times as fast` : `a loss: ${short(1 / gain)} times as slow`;
}

// Says what a modelled time may really be, given a run's statistics.
function band({modelled_seconds, modelled_least_seconds, modelled_most_seconds}) {
  return modelled_least_seconds ? `${short(modelled_least_seconds)} to ${short(modelled_most_seconds)} s, by this cluster's error on runs that it was not fitted to.` :
    modelled_seconds && 'This cluster has no measured error. Compare its times with each other, or make one with gatewarp calibrate.';
}

function counted(number, noun) {
  return `${number.toLocaleString('en')} ${noun}${number === 1 ? '' : 's'}`;
}

function section(title) {
  add(main, 'h2', title);
  return add(main, 'div', '', 'charts');
}

function table(header, rows, parent = main) {
  const element = add(parent, 'table');
  [header, ...rows].forEach((cells, index) => {
    const row = add(element, 'tr');
    cells.forEach(cell => add(row, index ? 'td' : 'th', String(cell)));
  });
  return element;
}

function save(canvas, title, format) {
  const svg = new XMLSerializer().serializeToString(canvas.querySelector('svg'));
  const address = 'data:image/svg+xml;charset=utf-8,' + encodeURIComponent(svg);
  const download = href => Object.assign(document.createElement('a'), {href, download: `${title}.${format}`}).click();
  if (format === 'svg') {
    download(address);
    return;
  }
  const image = new Image();
  image.onload = () => {
    const bitmap = Object.assign(document.createElement('canvas'), {width: 2 * image.width, height: 2 * image.height});
    bitmap.getContext('2d').drawImage(image, 0, 0, bitmap.width, bitmap.height);
    download(bitmap.toDataURL('image/png'));
  };
  image.src = address;
}

function chart(parent, title, option, {height = 340, wide = false} = {}) {
  const figure = add(parent, 'figure', '', wide ? 'wide' : '');
  const canvas = add(figure, 'div');
  canvas.style.height = `${height}px`;
  const caption = add(figure, 'figcaption');
  for (const format of ['svg', 'png']) {
    add(caption, 'button', `Save ${format.toUpperCase()}`).onclick = () => save(canvas, title, format);
  }
  const drawn = echarts.init(canvas, null, {renderer: 'svg'});
  drawn.setOption({
    animation: false,
    backgroundColor: '#fff',
    color: COLOURS,
    title: {text: title, textStyle: {fontSize: 15}},
    legend: {top: 26, type: 'scroll'},
    tooltip: {renderMode: 'richText', confine: true},
    grid: {left: 16, right: 36, top: 64, bottom: 32, containLabel: true},
    ...option,
  });
  new ResizeObserver(() => drawn.resize()).observe(canvas);
}

function named(name) {
  return {name, nameLocation: 'middle', nameGap: 28};
}

function bars(parent, title, unit, labels, series) {
  chart(parent, title, {
    xAxis: {type: 'value', ...named(unit)},
    yAxis: {type: 'category', data: labels, inverse: true, axisLabel: {width: 320, overflow: 'truncate'}},
    series: series.map(each => ({type: 'bar', stack: 'all', ...each})),
  }, {height: 130 + 24 * labels.length, wide: true});
}

function breakdown(parent, labels, rows, modelled) {
  const series = PHASES.map(phase => ({name: phase.replace('_', '-'), data: rows.map(row => row[`${phase}_seconds`])}));
  bars(parent, 'Where the time went', `${modelled ? 'modelled ' : ''}seconds a worker`, labels, series);
}
