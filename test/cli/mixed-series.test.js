// A series whose samples take different roads gives each what it would get alone.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { encodeDataset, plotAnswers, simulate } from 'equiscatter';
import fc from 'fast-check';
import { commonSize } from '../../src/cli/plan.js';
import { openAnswers } from '../../src/node/files/open.js';
import { drain } from '../io/support.js';
import { workspace } from '../support/command.js';

const SIZE = 20;
const rigIn = (speed) => ({
  sources: { kind: 'line', count: 10, radius: 0.1 },
  receivers: 'sources',
  speed,
  domain: { side: 0.08, unit: 'm' },
  slicePitch: 0.002,
});

function disc(eta) {
  const inside = (node) => Math.hypot((node % SIZE) - 10, Math.floor(node / SIZE) - 9) < 3;
  return { size: SIZE, eta: Float32Array.from({ length: SIZE ** 2 }, (_, i) => eta * inside(i)) };
}

const scan = (eta, speed = 1500) =>
  simulate(disc(eta), { rig: rigIn(speed), frequencies: [8e3, 16e3], onWarning() {} });

describe('a series of weak and strong objects', () => {
  const { path, run, json, succeeds, volumeAt, assertSameBytes } = workspace();
  const answersAt = (name) => drain(openAnswers([path(name)], {}));
  const reconstruct = (name) => `reconstruct ${name} --size ${SIZE}`;
  let scans, alone;

  async function save(name, picks) {
    const samples = picks.map((pick) => ({ measurement: scans[pick] }));
    writeFileSync(path(name), await encodeDataset(samples, { format: 'npz' }));
  }

  before(async () => {
    scans = await Promise.all([0.3, 7].map((eta) => scan(eta)));
    alone = await Promise.all(
      [0, 1].map(async (pick) => {
        await save(`${pick}.npz`, [pick]);
        const result = await json(`${reconstruct(`${pick}.npz`)} --out a${pick}.h5 --workers 1`);
        return { result, answer: (await answersAt(`a${pick}.h5`))[0] };
      }),
    );
    // The network has not learnt the strong one.
    assert.deepEqual(
      alone.map(({ answer }) => 'error_bar' in answer.extra),
      [true, false],
    );
  });

  const mixed = fc
    .array(fc.constantFrom(0, 1), { minLength: 3, maxLength: 3 })
    .filter((picks) => new Set(picks).size > 1);
  const orders = fc.sample(fc.uniqueArray(mixed, { minLength: 2, selector: ([first]) => first }), {
    seed: 35,
    numRuns: 1,
  })[0];

  for (const picks of orders) {
    it(`in the order ${picks}: in a pool, in shards, after a kill, as a volume and in the picture`, async () => {
      const expected = picks.map((pick) => alone[pick].answer);
      await save('s.npz', picks);
      const line = reconstruct('s.npz');
      const whole = await json(`${line} --workers 2 --out whole.npz --plot whole.png`);
      assert.deepEqual(await answersAt('whole.npz'), expected);
      const methods = picks.map((pick) => alone[pick].result.method);
      assert.deepEqual(whole.methods ?? picks.map(() => whole.method), methods);
      assert.deepEqual(
        whole.stages,
        picks.map((pick) => alone[pick].result.stage ?? null),
      );
      const pictured = expected.map(({ medium, extra }, i) => ({
        medium,
        errorBar: extra.error_bar,
        measurement: scans[picks[i]],
      }));
      assert.ok(readFileSync(path('whole.png')).equals(plotAnswers(pictured)));

      await Promise.all(
        [1, 2].map((i) => succeeds(`${line} --workers 1 --shard ${i}/2 --out ${i}.mat`)),
      );
      await succeeds('convert 1.mat 2.mat --out joined.h5');
      assert.deepEqual(await answersAt('joined.h5'), expected);

      await run(`${line} --workers 1 --out cut.nrrd`, 'SIGKILL@7');
      assert.equal((await json(`${line} --workers 1 --out cut.nrrd`)).resumedAt, 1);
      await succeeds('convert joined.h5 --out joined.nrrd');
      for (const ending of ['.nrrd', '_error_bar.nrrd'])
        assertSameBytes(`cut${ending}`, `joined${ending}`);
      assert.deepEqual(
        volumeAt('cut_error_bar.nrrd').values,
        expected.flatMap(({ extra }) => [...(extra.error_bar ?? Array(SIZE ** 2).fill(NaN))]),
      );
    });
  }
});

describe('a series in different baths', () => {
  it('gets the finest of their grids', async () => {
    const { rig, ...rest } = await scan(0.1);
    const at = (speed) => ({
      measurement: { ...rest, frequencies: [5e4, 1e5], rig: { ...rig, speed } },
    });
    // Twelve nodes a wavelength.
    assert.equal(commonSize([1520, 1450, 1500].map(at), {}), Math.round((12 * 8e3) / 1450));
    assert.equal(commonSize([1500, 1500].map(at), {}), undefined);
    assert.equal(commonSize([1520, 1450].map(at), { size: 50 }), 50);
  });

  it('is pictured with the bath of each sample', async () => {
    const [slow, fast] = await Promise.all([1500, 3000].map((speed) => scan(0.1, speed)));
    const picture = (measurement, eta) =>
      plotAnswers([
        { medium: { size: 2, eta: Float32Array.of(0, 0, 0, 0.5) }, measurement: slow },
        { medium: { size: 2, eta: new Float32Array(4).fill(eta) }, measurement },
      ]);
    // Both are 1,500 m/s.
    assert.deepEqual(picture(fast, 3), picture(slow, 0));
  });
});
