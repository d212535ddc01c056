// What `reconstruct` assumed, and what it doubts, in its report, its file, its picture and its status.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { decode } from 'fast-png';
import { resolveRig } from '../../src/forward/rig-description.js';
import { encodeDataset, readMedia } from '../../src/io/index.js';
import { encodeNpy } from '../../src/io/write/npz.js';
import { conjugated, magnitudes } from '../../src/numerics/complex-vectors.js';
import { workspace } from '../support/command.js';
import { discSeries } from '../support/disc-series.js';
import { incidentData, shareFound, sumOf } from '../support/laboratory.js';

const DISC = { centre: [0.004, -0.006], radius: 0.014, eta: 0.4 };
const RIG = {
  sources: { kind: 'line', count: 12, radius: 0.06 },
  receivers: 'sources',
  speed: 1500,
  domain: { side: 0.05, unit: 'm' },
};
const scene = { rig: resolveRig(RIG), frequencies: [25e3, 50e3] };
const QUICK = '--size 28 --workers 1 --quiet';

describe('reconstruct, on data with a fault', () => {
  const { path, run, json, succeeds } = workspace();
  const scattered = (disc) => discSeries(disc, scene.rig, scene.frequencies);
  const save = async (name, ...all) =>
    writeFileSync(
      path(name),
      await encodeDataset(
        all.map((data) => ({ measurement: { ...scene, data } })),
        { format: 'npz' },
      ),
    );
  const mediumIn = async (name) => (await readMedia(readFileSync(path(name)))).read(0);
  function trustedIn(name) {
    const bytes = unzipSync(readFileSync(path(name)))['trusted.npy'];
    const start = bytes.indexOf(10, 10) + 1;
    const [, shape] = /'shape': \((.*?)\)/.exec(String.fromCharCode(...bytes.subarray(0, start)));
    return [shape.trim(), ...new Float32Array(bytes.slice(start).buffer)];
  }
  const hasRed = (name) => {
    const { data, channels, width } = decode(readFileSync(path(name)));
    const title = data.subarray(0, 50 * width * channels);
    return title.some((red, i) => i % channels === 0 && red > 190 && title[i + 1] < 40);
  };

  before(async () => {
    await save('total.npz', conjugated(sumOf(scattered(DISC), incidentData(scene))));
    await save('mixed.npz', scattered({ ...DISC, eta: 0.01 }), scattered(DISC));
    writeFileSync(path('rig.json'), JSON.stringify(RIG));
  });

  it('says what it assumed, with flags that repeat the answer', async () => {
    const { stdout, stderr } = await succeeds(
      `reconstruct total.npz --out found.npz --plot found.png ${QUICK}`,
    );
    const [[, flags], ...others] = [...stdout.matchAll(/^Assumed: .*\((--.*)\)$/gm)];
    assert.deepEqual([flags, others, stderr], ["--total --time-convention 'exp(+iwt)'", [], '']);
    const repeated = await json(
      `reconstruct total.npz --out again.npz ${flags.replaceAll("'", '')} ${QUICK}`,
    );
    assert.deepEqual([repeated.assumed, repeated.attempts.length], [[], 1]);
    const medium = await mediumIn('found.npz');
    assert.deepEqual(await mediumIn('again.npz'), medium);
    assert.ok(Math.abs(shareFound(medium, DISC) - 1) < 0.03);

    const [{ cause, options }] = (await json('info found.npz')).provenance.assumed;
    assert.deepEqual(
      [cause, options],
      ['total-fields', { total: true, timeConvention: 'exp(+iwt)' }],
    );
    assert.deepEqual([trustedIn('found.npz'), hasRed('found.png')], [['1,', 1], false]);
  });

  it('assumes nothing with --as-given, and shows its doubt everywhere', async () => {
    const line = `reconstruct total.npz --as-given --method fbp --out doubt.npz --plot doubt.png --json ${QUICK}`;
    const { status, stdout } = await run(line);
    const { assumed, warnings } = JSON.parse(stdout);
    assert.deepEqual([status, assumed, warnings[0].cause], [3, [], 'total-fields']);
    assert.deepEqual([trustedIn('doubt.npz'), hasRed('doubt.png')], [['1,', 0], true]);
  });

  it('marks each sample of a series, in shards that are joined and in a volume', async () => {
    const line = `reconstruct mixed.npz --method fbp ${QUICK}`;
    for (const part of [1, 2]) await succeeds(`${line} --shard ${part}/2 --out part${part}.npz`);
    await succeeds('convert part1.npz part2.npz --out joined.npz');
    assert.deepEqual(trustedIn('joined.npz'), ['2,', 1, 0]);
    await succeeds(`${line} --out volume.nrrd`);
    assert.match(readFileSync(path('volume.nrrd'), 'latin1'), /\nslices in doubt:=1\n/);
  });

  it('reads real magnitudes as data without phase', async () => {
    const direct = incidentData(scene);
    for (const [name, field] of Object.entries({
      object: sumOf(scattered(DISC), direct),
      empty: direct,
    }))
      writeFileSync(
        path(`${name}.npy`),
        encodeNpy('float32', [2, 12, 12], Float32Array.from(magnitudes(field))),
      );
    const { assumed, trusted } = await json(
      `reconstruct object.npy --empty empty.npy --rig rig.json --frequencies 25e3,50e3 --out m.npz ${QUICK}`,
    );
    assert.deepEqual(
      [assumed.map(({ options }) => options), trusted],
      [[{ phaseless: true }], true],
    );
    assert.ok(Math.abs(shareFound(await mediumIn('m.npz'), DISC) - 1) < 0.05);
  });
});
