// The report of a sign-off. Its data is signoff.json, without the keys that are null.
const {results} = data;
const BINS = 24;

const ns = ps => ps === undefined ? '–' : `${(ps / 1000).toFixed(3)} ns`;
const megahertz = ps => ps > 0 ? ` (${short(1e6 / ps)} MHz)` : '';
const watts = value => value >= 1e-3 ? `${short(value * 1e3)} mW` : `${short(value * 1e6)} µW`;
const verdictOf = corner => corner.passed ? 'pass' : corner.tests.length ? 'FAIL' : 'ERROR';

function pathTable([header, ...rows], parent = main) {
  table(header.map((title, column) => column < 2 ? `${title}, ps` : title), rows, parent);
}

function folded(title) {
  const details = add(main, 'details');
  add(details, 'summary', title);
  return details;
}

function summary() {
  document.title = `${data.title}: sign-off`;
  add(main, 'h1', `${data.title} ${results.passed ? 'passes' : 'FAILS'} sign-off`, results.passed ? 'pass' : 'fail');
  if (results.error) {
    add(main, 'p', results.error, 'note');
  }
  const hasPower = results.corners.some(corner => corner.power);
  const rows = table(
    ['Corner', 'Verdict', 'First difference', 'Violations', 'Waived', 'Setup slack', 'Hold slack', 'Least period', ...hasPower ? ['Power'] : []],
    results.corners.map(corner => [
      corner.name, verdictOf(corner),
      ...corner.tests.length ? [corner.first_difference?.instance ?? 'none', corner.violations, corner.waived] : ['–', '–', '–'],
      ns(corner.setup_slack_ps), ns(corner.hold_slack_ps), ns(corner.least_period_ps) + megahertz(corner.least_period_ps),
      ...hasPower ? [corner.power ? watts(corner.power.total) : '–'] : []])).rows;
  results.corners.forEach((corner, index) => rows[index + 1].cells[1].className = corner.passed ? 'pass' : 'fail');
  add(main, 'p', 'A corner passes if it breaks no check that is not waived, and each flip-flop and output has in each cycle the value ' +
    'that it has without SDF. Slacks and periods are those of the paths that the tests used.');
  results.warnings.forEach(warning => add(main, 'p', warning, 'note'));
}

function difference(first) {
  add(main, 'h3', 'The first difference');
  const others = first.others ? ` ${first.others} more differ in that cycle.` : '';
  add(main, 'p', `In ${first.test}, ${first.instance} is ${first.actual} at ${ns(first.time_ps)}, and ${first.expected} without SDF.${others} ${first.explanation}`);
  pathTable(first.data_path);
  if (first.clock_path.length) {
    add(main, 'p', "The clock's edge came this way:");
    pathTable(first.clock_path);
  }
  add(main, 'p', `${first.waveform} has all the nets around that moment. To look further:`);
  add(main, 'pre', first.why);
}

function causes(all) {
  add(main, 'h3', 'Violations by cause');
  table(['Check', 'Caused by', 'Violations', 'Instances', 'The worst'], all.map(cause => [
    cause.check, cause.input ? `input ${cause.input}` : 'storage', cause.violations,
    `${cause.instances}: ${cause.first_instances.join(', ')}${cause.instances > cause.first_instances.length ? ', …' : ''}`, cause.worst]));
  const commands = folded('Commands that explain the worst of each');
  all.forEach(cause => add(commands, 'pre', cause.why));
}

// No bin has both signs. The last bin takes the twentieth that has the most slack, which may be whole cycles.
function histogram(parent, title, slacks) {
  const sorted = slacks.filter(slack => slack !== undefined).sort((a, b) => a - b);
  if (!sorted.length) {
    return;
  }
  const rough = Math.max(1, (sorted[Math.floor(0.95 * (sorted.length - 1))] - sorted[0]) / BINS);
  const width = [1, 2, 5, 10].map(step => step * 10 ** Math.floor(Math.log10(rough))).find(step => step >= rough);
  const first = Math.floor(sorted[0] / width);
  const counts = new Array(Math.min(BINS + 2, Math.floor(sorted[sorted.length - 1] / width) - first + 1)).fill(0);
  sorted.forEach(slack => counts[Math.min(counts.length - 1, Math.floor(slack / width) - first)]++);
  chart(parent, title, {
    xAxis: {type: 'category', data: counts.map((count, bin) => `${bin === counts.length - 1 ? '≥ ' : ''}${(first + bin) * width / 1000}`), ...named('least slack, ns')},
    yAxis: {type: 'value', name: 'instances', minInterval: 1},
    series: [{type: 'bar', barCategoryGap: '5%', data: counts.map((value, bin) => ({value, itemStyle: {color: COLOURS[first + bin < 0 ? 1 : 0]}}))}],
  });
}

function worstPaths(paths) {
  add(main, 'h3', `No test used ${paths.filter(path => !path.used).length} of the ${counted(paths.length, 'slowest path')}`);
  for (const path of paths) {
    const use = path.used ? 'used' : `not used; the slowest that was needs ${path.used_period_ps === undefined ? 'nothing' : ns(path.used_period_ps)}`;
    pathTable(path.path, folded(`${path.instance} needs a period of ${ns(path.period_ps)}: ${use}`));
  }
}

function details(corner) {
  add(main, 'h2', `Corner ${corner.name}: ${verdictOf(corner)}`, corner.passed ? 'pass' : 'fail');
  if (corner.error) {
    add(main, 'p', corner.error, 'note');
  }
  if (!corner.tests.length) {
    return;
  }
  add(main, 'p', `${counted(corner.cycles, 'cycle')} of ${counted(corner.tests.length, 'test')} were compared.` +
    (corner.unknown_storage ? ` ${counted(corner.unknown_storage, 'stored bit')} stayed x even without SDF, and so could not be.` : ''));
  if (corner.first_difference) {
    difference(corner.first_difference);
  }
  if (corner.causes.length) {
    causes(corner.causes);
  }
  if (corner.waivers.length) {
    add(main, 'h3', 'Waivers');
    table(['Waiver', 'Reason', 'Violations'], corner.waivers.map(each => [each.waiver, each.reason, each.violations]));
  }
  add(main, 'h3', 'Slack');
  const charts = add(main, 'div', '', 'charts');
  histogram(charts, 'Setup', corner.slacks.map(each => each.setup_ps));
  histogram(charts, 'Hold', corner.slacks.map(each => each.hold_ps));
  if (corner.worst_paths.length) {
    worstPaths(corner.worst_paths);
  }
  if (corner.power) {
    add(main, 'h3', 'Power');
    table(Object.keys(corner.power), [Object.values(corner.power).map(watts)]);
  }
  add(main, 'h3', 'Tests');
  table(['Test', 'Verdict', 'Why'], corner.tests.map(test => [test.name, test.passed ? 'pass' : 'FAIL', test.problems.join(' ')]));
}

summary();
results.corners.forEach(details);
