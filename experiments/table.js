export const percent = (fraction, digits = fraction < 0.1 ? 2 : 1) =>
  fraction === undefined ? 'not run' : `${(100 * fraction).toFixed(digits)}%`;

/** Our error, with the paper's percentage in brackets. */
export function beside(fraction, paper) {
  if (paper === undefined) return percent(fraction);
  return `${percent(fraction)} (${typeof paper === 'number' ? `${paper}%` : paper})`;
}

export const errorAndBar = ({ mean, coverage }) =>
  percent(mean) + (coverage === undefined ? '' : ` (${percent(coverage, 0)})`);

export function trainingCost(model) {
  const summary = model.summary();
  if (!summary) return 'not run';
  const cost = `${summary.epochs.toFixed(1)} epochs, ${(summary.coreSeconds / 60).toFixed(1)} core-min`;
  return model.before ? `${trainingCost(model.before)}; then ${cost}` : cost;
}

/** Like `map`, one at a time: each command uses every core. */
export async function inTurn(items, work) {
  const results = [];
  for (const item of items) results.push(await work(item, results.length));
  return results;
}

export function markdown(rows) {
  const columns = Object.keys(rows[0]);
  const lines = [
    columns,
    columns.map(() => '---'),
    ...rows.map((row) => columns.map((column) => row[column])),
  ];
  return lines.map((line) => `| ${line.join(' | ')} |`).join('\n');
}
