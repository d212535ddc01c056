import assert from 'node:assert/strict';
import { once } from 'node:events';
import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { startEndableThread } from '../../src/node/thread-compiler.js';

const ASK = `require('node:worker_threads').parentPort.postMessage(%IsConcurrentRecompilationSupported())`;
const start = () => new Worker(ASK, { eval: true, execArgv: [] });
const compilesInBackground = async (worker) => (await once(worker, 'message'))[0];

describe('a thread that may be ended at any moment', () => {
  before(() => setFlagsFromString('--allow-natives-syntax'));
  after(() => setFlagsFromString('--no-allow-natives-syntax'));

  it('has no compiler in the background where Node would abort on it', async () => {
    const threads = [startEndableThread(start), startEndableThread(start)];
    const safe = parseInt(process.versions.node) >= 24;
    assert.deepEqual(await Promise.all(threads.map(compilesInBackground)), [safe, safe]);
  });

  it("leaves the program's own threads as they were, also after a failed start", async () => {
    await compilesInBackground(startEndableThread(start));
    assert.throws(() => startEndableThread(() => new Worker('no such file')));
    assert.equal(await compilesInBackground(start()), true);
  });
});
