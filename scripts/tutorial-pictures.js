// Follows the tutorials, or those named, at their full budgets, and keeps the pictures that they show.
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { blockRunner, blocksOf } from './doc-blocks.js';

const named = process.argv.slice(2).map((name) => `${name}.md`);
for (const name of named.length > 0 ? named : readdirSync('docs/tutorials')) {
  const page = `docs/tutorials/${name}`;
  const folder = mkdtempSync(join(tmpdir(), 'equiscatter-'));
  const run = blockRunner(folder);
  for (const block of blocksOf(page)) process.stdout.write(await run(block));
  const [work] = readdirSync(folder).filter((entry) => entry !== 'node_modules');
  for (const [, picture] of readFileSync(page, 'utf8').matchAll(/\]\(\.\.\/(images\/.+?)\)/g))
    copyFileSync(join(folder, work, basename(picture)), join('docs', picture));
  rmSync(folder, { recursive: true });
}
