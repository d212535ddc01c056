import assert from 'node:assert/strict';
import { setImmediate as turn } from 'node:timers/promises';
import fc from 'fast-check';
import { mapOrdered } from '../../src/workers/ordered.js';

async function turns(count) {
  for (let i = 0; i < count; i++) await turn();
}

describe('mapOrdered', () => {
  it('keeps order, the window and one job a lane, whatever each job takes', async () => {
    const delays = fc.array(fc.nat(5), { maxLength: 30 });
    const property = fc.asyncProperty(delays, fc.integer({ min: 1, max: 4 }), async (jobs, n) => {
      const lanes = Array.from({ length: n }, () => ({ busy: false }));
      const seen = [];
      const run = async (lane, index) => {
        assert.ok(!lane.busy && index < seen.length + 3 * n);
        lane.busy = true;
        await turns(jobs[index]);
        lane.busy = false;
        return index;
      };
      for await (const index of mapOrdered(lanes, jobs.length, run)) {
        await turns(jobs.at(-1 - index));
        seen.push(index);
      }
      assert.deepEqual(seen, [...jobs.keys()]);
    });
    await fc.assert(property, { seed: 1, numRuns: 50 });
  });

  it('fails at once, even while an earlier job never ends', async () => {
    const run = (_, index) => (index ? Promise.reject(new Error('broken')) : new Promise(() => {}));
    await assert.rejects(mapOrdered(['a', 'b'], 9, run).next(), /broken/);
  });

  it('starts nothing after the consumer leaves', async () => {
    let started = 0;
    const results = mapOrdered(['a'], 100, () => turn(started++));
    await results.next();
    await results.return();
    const atExit = started;
    await turns(10);
    assert.equal(started, atExit);
  });
});
