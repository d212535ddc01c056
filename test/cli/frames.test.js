// A camera's frames through the command and the workers.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { encodeVolume, reconstructVolume } from 'equiscatter';
import { createWorker, createWorkerPool } from 'equiscatter/worker';
import { decode } from 'fast-png';
import { unzipSync } from 'fflate';
import { encodeNpy } from '../../src/io/write/npz.js';
import { workspace } from '../support/command.js';
import { assertClose } from '../support/numerics.js';
import { bead, framesOf, rowsOf, scanningRig } from '../support/volumes.js';

const [VIEWS, ROWS, PIXELS] = [16, 20, 24];
const quiet = { onWarning() {} };

describe('the frames of a scanned beam', () => {
  const { path, succeeds, run } = workspace();
  const rig = scanningRig({ pixels: PIXELS, views: VIEWS });
  const READ = '--rig rig.json --axes angle,slice,pixel';
  let rows, answer;
  before(async () => {
    const frames = framesOf([bead([0.3, -0.2, 0.2], [1, 1.37])], rig, { rows: ROWS });
    writeFileSync(path('frames.npy'), encodeNpy('complex64', [VIEWS, ROWS, PIXELS], frames));
    const length = 2 * ROWS * PIXELS;
    for (let view = 0; view < VIEWS; view++) {
      const frame = frames.subarray(view * length, (view + 1) * length);
      writeFileSync(path(`view${view}.npy`), encodeNpy('complex64', [ROWS, PIXELS], frame));
    }
    writeFileSync(
      path('rig.json'),
      JSON.stringify({ ...rig, receivers: { ...rig.receivers, count: undefined } }),
    );
    rows = rowsOf(frames, rig);
    answer = await reconstructVolume(rows, quiet);
  });

  it('give one volume as arrays, with z and a picture, and the same as NRRD', async () => {
    const { stdout } = await succeeds(
      `reconstruct frames.npy ${READ} --out a.npz --plot a.png --json`,
    );
    const { method, count, trusted, undecided } = JSON.parse(stdout);
    assert.deepEqual(
      [method, count, trusted, undecided],
      ['rytov-3d', PIXELS, true, answer.undecided],
    );
    const arrays = unzipSync(readFileSync(path('a.npz')));
    assertClose(
      new Float32Array(arrays['eta.npy'].slice(-4 * PIXELS ** 3).buffer),
      answer.volume.eta,
      1e-3,
    );
    assert.deepEqual(new Float64Array(arrays['z.npy'].slice(-8 * PIXELS).buffer), answer.z);
    const { width, height } = decode(readFileSync(path('a.png')));
    assert.ok(width > 3 * height);
    await succeeds('plot a.npz --out b.png');
    assert.ok(readFileSync(path('b.png')).equals(readFileSync(path('a.png'))));

    await succeeds('reconstruct view{source}.npy --rig rig.json --axes slice,pixel --out b.nrrd');
    await succeeds('convert a.npz --out a.mat');
    await succeeds('convert a.mat --out a.nrrd');
    const [direct, converted] = ['b.nrrd', 'a.nrrd'].map((name) => readFileSync(path(name)));
    assert.ok(direct.equals(converted));
    const header = direct.subarray(0, direct.indexOf('\n\n'));
    assert.match(String(header), /space origin: \(-0.0023,-0.0023,-0.0023\)/);
    assert.ok(header.equals(encodeVolume(answer.volume).subarray(0, header.length)));
  });

  it('are refused for what a volume cannot do', async () => {
    for (const [flags, message] of [
      ['--size 4000', /--size \d+ would fit/],
      ['--method rytov', /--method rytov-3d/],
      ['--shard 1/2', /one by one/],
      ['--size 4000 --out c.txt', /which format/],
    ]) {
      const { status, stderr } = await run(`reconstruct frames.npy ${READ} --out c.npz ${flags}`);
      assert.equal(status, 2);
      assert.match(stderr, message);
    }
  });

  it('give the same bits in a worker and on a pool, which report and can be cancelled', async () => {
    for (const create of [createWorker, () => createWorkerPool({ workers: 3 })]) {
      const threads = await create();
      try {
        const controller = new AbortController();
        const stopping = {
          iterations: 1e5,
          signal: controller.signal,
          onProgress: () => controller.abort(),
        };
        await assert.rejects(threads.reconstructVolume(rows, stopping), { name: 'AbortError' });
        assert.deepEqual(await threads.reconstructVolume(rows, quiet), answer);
      } finally {
        await threads.close();
      }
    }
  });
});
