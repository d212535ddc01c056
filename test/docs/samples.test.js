// Each `js` block that imports the package runs as its own module. A page's blocks run in order in
// one folder, so a later block may read the files of an earlier one.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, workspace } from '../support/command.js';

function samplesOf(text) {
  return [...text.matchAll(/^```(?:js|javascript)\r?\n(.*?)^```/gms)]
    .map(({ 1: code, index }) => ({ code, line: text.slice(0, index).split('\n').length }))
    .filter(({ code }) => /from ['"]equiscatter[/'"]/.test(code));
}

for (const page of ['README.md', 'docs/api.md']) {
  describe(`the code in ${page}`, () => {
    const { script } = workspace();
    const samples = samplesOf(readFileSync(join(ROOT, page), 'utf8'));

    it('is found', () => assert.ok(samples.length > 0));
    for (const { code, line } of samples) {
      it(`runs from line ${line}`, async () => {
        assert.doesNotMatch((await script(code)).stdout, /undefined|NaN/);
      });
    }
  });
}
