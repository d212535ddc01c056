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

  it('yields every result before the first bad job, and starts none after a failure', async () => {
    const job = fc.record({ delay: fc.nat(5), bad: fc.nat(4).map((draw) => draw === 0) });
    const lists = fc.array(job, { maxLength: 12 }).filter((jobs) => jobs.some(({ bad }) => bad));
    const property = fc.asyncProperty(lists, fc.integer({ min: 1, max: 4 }), async (jobs, n) => {
      const seen = [];
      let [failed, startedLate] = [false, false];
      const run = async (_, index) => {
        startedLate ||= failed;
        await turns(jobs[index].delay + 1);
        if (!jobs[index].bad) return index;
        failed = true;
        throw Object.assign(new Error(), { index });
      };
      const first = jobs.findIndex(({ bad }) => bad);
      const results = mapOrdered(Array(n).fill('lane'), jobs.length, run);
      await assert.rejects(
        async () => {
          for await (const index of results) seen.push(index);
        },
        { index: first },
      );
      assert.deepEqual([seen, startedLate], [[...Array(first).keys()], false]);
    });
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });

  it('does not wait for the jobs after a bad one', async () => {
    const error = new Error();
    const run = (_, index) => (index ? new Promise(() => {}) : Promise.reject(error));
    await assert.rejects(mapOrdered(['a', 'b'], 9, run).next(), (thrown) => thrown === error);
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
