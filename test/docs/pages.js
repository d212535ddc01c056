// Runs every code block of some pages. scripts/doc-blocks.js says how.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { blockRunner, blocksOf, INTERPRETERS } from '../../scripts/doc-blocks.js';
import { Project } from '../package/install.js';
import { need } from '../support/requirements.js';

const LIMITS = { count: 4, minutes: 0.01, epochs: 1 };

export const pagesIn = (folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith('.md'))
    .map((name) => `${folder}/${name}`);

function programsOf({ language, code }) {
  if (language === 'sh') return code.includes('parallel') ? ['parallel'] : [];
  return ['python', 'matlab'].includes(language) ? [INTERPRETERS[language][0]] : [];
}

/** `prepare` makes files that a reader would have. `check` gets all that the page printed. */
export function describeBlocks(page, { prepare, check } = {}) {
  const blocks = blocksOf(page);
  if (blocks.length === 0) return;
  describe(`the code in ${page} @slow`, () => {
    let project, run;
    let printed = '';
    before(async function () {
      for (const program of blocks.flatMap(programsOf))
        need(this, spawnSync(program, ['--version']).status === 0, program);
      run = blockRunner((project = new Project()).folder, LIMITS);
      await prepare?.(project, (code) => run({ language: 'sh', code }));
    });
    after(() => project?.remove());

    for (const block of blocks) {
      const { line, runIn } = block;
      if (runIn)
        it(`leaves line ${line} to ${runIn}`, () =>
          assert.ok(readFileSync(runIn, 'utf8').includes(page)));
      else
        it(`runs from line ${line}`, async () => {
          const output = await run(block);
          assert.doesNotMatch(output, /undefined|NaN/);
          printed += output;
        });
    }
    if (check) it('gives what the page says', () => check(printed, project));
  });
}
