// Format 3: materials, baths as tables, TE waves, a domain's radius and data without phase.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describeFile, encodeDataset, readDataset } from '../../src/io/index.js';
import { MATERIAL_SAMPLES } from './material-samples.js';

describe('a dataset of a real material', () => {
  for (const [name, sample] of Object.entries(MATERIAL_SAMPLES)) {
    for (const format of ['h5', 'npz', 'mat']) {
      it(`keeps ${name} in .${format}, also from format 3`, async () => {
        const stored = readFileSync(
          new URL(`../fixtures/datasets-3/${name}.${format}`, import.meta.url),
        );
        for (const file of [stored, await encodeDataset([sample], { format })]) {
          const dataset = await readDataset(file, { onWarning: assert.fail });
          assert.deepEqual(dataset.read(0), sample);
          dataset.close();
          assert.equal((await describeFile(file)).formatVersion, file === stored ? 3 : 4);
        }
      });
    }
  }
});
