// Files that are too large to read or write, and files that were not finished.
import assert from 'node:assert/strict';
import { encodeDataset } from '../../src/io/index.js';
import { planFor } from '../../src/io/write/plan.js';
import { npyBytes, ramp } from './support.js';
import { FORMATS, mediaIn, refuses, ringSamples, samplesIn, warningLog } from './support.js';

describe('a limit', () => {
  it('refuses a text grid at its first long row', async () => {
    const text = `title\n${'0,'.repeat(5000)}\n1,word\n`;
    await refuses(mediaIn(Buffer.from(text)), 'too-large', /line 2.* 5,000.* 4,096/);
  });

  it('of reading holds for writing too', () => {
    const plan = (name, shape, count) => () => planFor([{ name, shape, values: [] }], 0, { count });
    assert.doesNotThrow(plan('data', [2, 4096, 4096], 1));
    for (const [name, shape, count, details] of [
      ['data', [3, 3400, 3400], 1, { claimed: 69_360_000, limit: 2 ** 26 }],
      ['eta', [4097, 4097], 1, { claimed: 4097, limit: 4096 }],
      ['eta', [2, 2], 10_000_001, { claimed: 10_000_001, limit: 1e7 }],
    ]) {
      assert.throws(plan(name, shape, count), { code: 'too-large', details });
    }
  });
});

describe('blank data', () => {
  it("are not seen in another program's media, whose rows are no frequencies", async () => {
    const eta = new Float32Array(2 * 36).map((_, i) => Number(i % 36 === 15));
    const files = [
      { name: 'data.npy', bytes: npyBytes('<c8', [2, 3, 5, 5], ramp(300)) },
      { name: 'eta.npy', bytes: npyBytes('<f4', [2, 6, 6], eta) },
    ];
    const { codes, onWarning } = warningLog();
    const samples = await samplesIn(files, { frequencies: [1, 2, 4], onWarning });
    assert.deepEqual([samples.length, codes], [2, []]);
  });

  it('get a warning that names their samples, in every format', async () => {
    for (const [blank, from, message] of [
      [[2, 3], 0, /samples 2 and 3 .*zero\. /],
      [[1], 0, /sample 1 .*zero\. /],
      [[0, 1, 2, 3], 100, /sample 0 .*frequency 4\. /],
    ]) {
      const samples = ringSamples(4);
      for (const index of blank) samples[index].measurement.data.fill(0, from);
      for (const format of FORMATS) {
        const { codes, messages, onWarning } = warningLog();
        const bytes = await encodeDataset(samples, { format });
        assert.deepEqual(await samplesIn(bytes, { onWarning }), samples);
        assert.deepEqual(codes, ['blank-samples']);
        assert.match(messages[0], message);
      }
    }
  });
});
