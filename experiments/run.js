// Runs the studies of docs/results.md, which explains the options.
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { BUDGETS } from './budgets.js';
import { learningCurves } from './curves.js';
import { Lab, PUBLISHED, readResults } from './lab.js';
import { ship } from './ship.js';
import { STUDIES } from './studies.js';
import { markdown } from './table.js';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

function choose(kind, name, choices) {
  if (Object.hasOwn(choices, name)) return choices[name];
  console.error(`Unknown ${kind} "${name}". Use ${Object.keys(choices).join(', ')}.`);
  process.exit(2);
}

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    budget: { type: 'string', default: 'recorded' },
    work: { type: 'string', default: here('work') },
    workers: { type: 'string' },
    only: { type: 'string' },
    publish: { type: 'boolean' },
    reuse: { type: 'boolean' },
    ship: { type: 'boolean' },
  },
});
const budget = choose('budget', options.budget, BUDGETS);
const lab = new Lab({
  folder: resolve(options.work),
  dry: options.publish,
  reuse: options.reuse,
  only: options.only,
  workers: options.workers && Number(options.workers),
});

const studies = (positionals.length > 0 && !options.ship ? positionals : Object.keys(STUDIES)).map(
  (name) => [name, choose('study', name, STUDIES)],
);

/** Copies the tables into the page, and the results behind them into the repository. */
async function publish() {
  const path = here('../docs/results.md');
  let page = readFileSync(path, 'utf8');
  for (const [name, study] of studies) {
    const rows = await study(lab, budget);
    const place = new RegExp(`(<!-- ${name} -->\n)[^]*?(<!-- end -->)`);
    if (rows.length > 0) page = page.replace(place, `$1\n${markdown(rows)}\n\n$2`);
  }
  writeFileSync(path, page);
  if (studies.some(([name]) => name === 'presets'))
    writeFileSync(here('../docs/images/learning-curves.svg'), learningCurves(lab, budget));
  // Only all studies together show which results are no longer used.
  lab.save({ ...(positionals.length > 0 && readResults(PUBLISHED)), ...lab.used }, PUBLISHED);
}

if (options.publish) await publish();
else if (options.ship) await ship(lab, budget, positionals);
else {
  for (const [name, study] of studies) {
    const rows = await study(lab, budget);
    if (rows.length > 0) console.log(`\n${name}\n\n${markdown(rows)}`);
  }
}
