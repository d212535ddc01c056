import assert from 'node:assert/strict';
import fc from 'fast-check';
import { addNoise, simulate } from '../../src/forward/index.js';
import { generate, planGeneration } from '../../src/jobs/generate.js';
import { createMedium } from '../../src/media/index.js';
import { collect } from '../support/command.js';

const SMALL = { media: 'smooth', size: 16, count: 3 };

describe('generate', () => {
  it('gives sample i the medium and the noise of the seed and i', async () => {
    const samples = await collect(generate({ ...SMALL, seed: 5, noise: 0.1, angles: 12 }));
    assert.equal(samples.length, 3);
    const medium = createMedium('smooth', { size: 16, seed: 5, index: 2 });
    const clean = await simulate(medium, { angles: 12 });
    const measurement = addNoise(clean, { level: 0.1, seed: 5, index: 2 });
    assert.deepEqual(samples[2], { medium, measurement });
  });

  it('splits any count into consecutive shards that differ by at most one sample', () => {
    const splits = fc
      .integer({ min: 1, max: 200 })
      .chain((total) => fc.tuple(fc.constant(total), fc.integer({ min: 1, max: total })));
    const property = fc.property(splits, ([total, count]) => {
      const shards = Array.from({ length: count }, (_, i) => {
        const plan = planGeneration({ ...SMALL, count: total, shard: { index: i + 1, count } });
        return Array.from({ length: plan.count }, (_, position) => plan.request(position).index);
      });
      assert.deepEqual(shards.flat(), [...Array(total).keys()]);
      assert.ok(shards.every(({ length }) => Math.abs(length - total / count) < 1));
    });
    fc.assert(property, { seed: 1 });
  });

  it('carries on after skipped samples, and takes media of its own', async () => {
    const all = await collect(generate(SMALL));
    assert.deepEqual(await collect(generate({ ...SMALL, skip: 2 })), all.slice(2));
    assert.deepEqual(await collect(generate({ media: all.map(({ medium }) => medium) })), all);
  });

  it('warns once for a cause that every sample shares', async () => {
    const codes = [];
    await collect(
      generate({ ...SMALL, frequencies: [4], onWarning: ({ code }) => codes.push(code) }),
    );
    assert.deepEqual(codes, ['under-sampled']);
  });

  it('stops at the sample after an abort', async () => {
    const controller = new AbortController();
    const seen = [];
    const onProgress = ({ done }) => seen.push(done) && controller.abort();
    const samples = generate({ ...SMALL, signal: controller.signal, onProgress });
    await assert.rejects(collect(samples), { name: 'AbortError' });
    assert.deepEqual(seen, [1]);
  });

  it('refuses bad options before any work', () => {
    for (const [options, option] of [
      [{ media: 'circles' }, 'media family'],
      [{ media: 7 }, 'media'],
      [{ count: undefined }, 'count'],
      [{ shard: { index: 1, count: 4 } }, 'The number of shards'],
      [{ skip: 4 }, 'skip'],
    ]) {
      assert.throws(() => planGeneration({ ...SMALL, ...options }), {
        code: 'bad-option',
        details: { option },
      });
    }
    assert.throws(() => planGeneration({ ...SMALL, size: 4000 }), { code: 'too-large' });
  });
});
