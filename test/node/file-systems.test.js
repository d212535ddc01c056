import assert from 'node:assert/strict';
import fs from 'node:fs';
import { mock } from 'node:test';
import { encodeDataset } from '../../src/io/index.js';
import { createDatasetWriter, writeFileAtomic } from '../../src/node/files/index.js';
import { checkRoom } from '../../src/node/files/room.js';
import { ringSamples, scratchFolder } from '../io/support.js';

const samples = ringSamples(2, { size: 6, angles: 6 });

/** The call `name` throws `code` whenever `when(number of the call)` holds. */
function refuse(name, code, when = () => true) {
  const real = fs[name];
  let calls = 0;
  return mock.method(fs, name, (...args) => {
    if (when(calls++)) throw Object.assign(new Error(code), { code, syscall: name });
    return real(...args);
  }).mock;
}

describe('writing on other file systems', () => {
  const at = scratchFolder(afterEach);
  beforeEach(() => {
    mock.method(Atomics, 'wait', () => 'timed-out');
    fs.writeFileSync(at('d.npz'), 'earlier');
  });
  afterEach(() => mock.reset());

  async function write(resume) {
    const writer = await createDatasetWriter(at('d.npz'), { count: samples.length, resume });
    for (const sample of samples.slice(writer.written)) writer.append(sample);
    await writer.finish();
  }

  async function assertWritten() {
    mock.reset();
    const expected = await encodeDataset(samples, { format: 'npz' });
    assert.ok(fs.readFileSync(at('d.npz')).equals(expected));
    assert.deepEqual(fs.readdirSync(at()), ['d.npz']);
  }

  for (const [name, code] of [
    ['chmodSync', 'EPERM'],
    ['chmodSync', 'ENOTSUP'],
    ['fsyncSync', 'EINVAL'],
    ['fdatasyncSync', 'ENOTSUP'],
  ]) {
    it(`works where ${name} always gives ${code}`, async () => {
      const calls = refuse(name, code);
      await write();
      assert.ok(calls.callCount() > 0);
      await assertWritten();
    });
  }

  it('still reports a disk that fails to sync', async () => {
    refuse('fsyncSync', 'EIO');
    await assert.rejects(writeFileAtomic(at('d.npz'), 'later'), { code: 'io-failure' });
    assert.equal(fs.readFileSync(at('d.npz'), 'utf8'), 'earlier');
  });

  for (const code of ['EPERM', 'EACCES', 'EBUSY']) {
    it(`outlasts passing locks that give ${code}`, async () => {
      for (const name of ['renameSync', 'rmSync', 'rmdirSync', 'truncateSync']) {
        refuse(name, code, (call) => call % 3 < 2);
      }
      await write();
      await assertWritten();
    });
  }

  it('names a lock that lasts, and keeps the earlier file and the work', async () => {
    const { renameSync } = fs;
    let locked = true;
    mock.method(fs, 'renameSync', (from, to) => {
      if (!locked || !to.endsWith('d.npz')) return renameSync(from, to);
      throw Object.assign(new Error('busy'), { code: 'EBUSY', syscall: 'rename' });
    });
    await assert.rejects(write(), { code: 'io-failure', message: /locked/ });
    assert.equal(fs.readFileSync(at('d.npz'), 'utf8'), 'earlier');
    locked = false;
    const writer = await createDatasetWriter(at('d.npz'), { count: samples.length, resume: true });
    assert.equal(writer.written, samples.length);
    await writer.finish();
    await assertWritten();
  });
});

describe('free space', () => {
  afterEach(() => mock.reset());

  const mountDisk = (reported) => mock.method(fs, 'statfsSync', () => reported);

  it('is what the disk reports', () => {
    mountDisk({ bavail: 1000, bsize: 4096, blocks: 5000 });
    checkRoom('d.h5', '.', 4_096_000);
    assert.throws(() => checkRoom('d.h5', '.', 4_096_001), { code: 'disk-full' });
  });

  it('is not checked on a disk that reports no size', () => {
    mountDisk({ bavail: 0, bsize: 4096, blocks: 0 });
    assert.doesNotThrow(() => checkRoom('d.h5', '.', 1000));
  });
});
