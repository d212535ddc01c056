// The reference cases of data as people save them, and slices to a volume.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { encodeDataset, encodeVolume } from 'equiscatter';
import { openDataset, openMedia } from 'equiscatter/node';
import { measuredPairs } from '../../src/core/geometry.js';
import { drain } from '../io/support.js';
import { workspace } from '../support/command.js';
import {
  drawScene,
  incidentData,
  scatteredData,
  shareFound,
  sumOf,
} from '../support/laboratory.js';
import { assertClose } from '../support/numerics.js';
import { need, referenceFile } from '../support/requirements.js';

/** [data, empty, options] */
const LAYOUTS = [
  ['pairs/tx{source}_rx{receiver}.s2p', 'pairs-empty/tx{source}_rx{receiver}.s2p'],
  ['sweep_{frequency}GHz.s8p', 'sweep-empty_{frequency}GHz.s8p'],
  ['table.csv', 'table-empty.csv'],
  ['no-diagonal.npz', 'no-diagonal-empty.npz'],
  ['polar.npz', 'polar-empty.npz'],
  ['cells.mat', 'cells-empty.mat', { axes: 'source,frequency,receiver' }],
  ['groups.h5', 'groups-empty.h5', { variable: 'shot_{source}/field', axes: 'frequency,receiver' }],
  ['turning.npz', 'turning-empty.npz', { rig: 'turning-rig.json' }],
];

describe('the reference layouts', () => {
  const { path, json, refuses } = workspace();
  before(function () {
    const folder = referenceFile(this, 'layouts');
    for (const name of readdirSync(folder, { recursive: true }).filter((name) =>
      name.includes('.'),
    ))
      cpSync(`${folder}/${name}`, path(name));
  });

  async function read([data, empty, { rig = 'rig.json', ...options } = {}]) {
    const opening = openDataset(path(data), {
      ...options,
      empty: path(empty),
      rig: path(rig),
      onWarning: assert.fail,
    });
    return (await drain(opening))[0].measurement;
  }

  for (const layout of LAYOUTS)
    it(`give what the whole array gives: ${layout[0]}`, async () => {
      const [ours, whole] = [await read(layout), await read(['whole.npz', 'whole-empty.npz'])];
      assert.deepEqual([ours.frequencies, ours.measured], [whole.frequencies, whole.measured]);
      assertClose(ours.data, whole.data, 1.5e-6);
    });

  it('give their disc in one command, which writes over none of the parts @slow', async () => {
    const [[data, empty]] = LAYOUTS;
    const { misfit, warnings } = await json(
      `reconstruct ${data} --empty ${empty} --rig rig.json --out r.npz`,
    );
    assert.ok(Math.max(...misfit) < 0.01 && !warnings, String(misfit));
    const [medium] = await drain(openMedia(path('r.npz')));
    assertClose([shareFound(medium, { eta: 1, radius: 0.015, centre: [0.015, 0] })], [1], 0.1);
    cpSync(path('whole.npz'), path('whole1.npz'));
    await refuses('convert whole{sample}.npz --rig rig.json --out whole1.npz', 'bad-option', {
      path: 'whole1.npz',
    });
  });
});

describe('a series', () => {
  const { path, json, succeeds } = workspace();
  const scene = drawScene('slices');
  const { frequencies } = scene;
  const rig = { ...scene.rig, slicePitch: scene.rig.domain.side / 8 };
  const direct = incidentData(scene);
  const save = async (name, list) =>
    writeFileSync(
      path(name),
      await encodeDataset(list.map((data) => ({ measurement: { rig, frequencies, data } }))),
    );
  const totals = [0.02, 0.04, 0.06].map((eta) =>
    sumOf(direct, scatteredData(scene, { ...scene.disc, eta })),
  );
  before(() => Promise.all([save('slices.h5', totals), save('empty.h5', [direct])]));

  it("of slices becomes a volume that NRRD's own library reads", async function () {
    need(this, !spawnSync('teem-unu', ['about']).error, 'teem-unu');
    const line =
      'reconstruct slices.h5 --empty empty.h5 --size 24 --iterations 4 --absorbing --no-trust --workers 1';
    assert.deepEqual((await json(`${line} --out v.nrrd`)).volumes, ['v.nrrd', 'v_eta_imag.nrrd']);
    await succeeds(`${line} --out a.npz`);
    const slices = await drain(openMedia(path('a.npz')));
    const text = execFileSync(
      'teem-unu',
      ['save', '-f', 'nrrd', '-e', 'ascii', '-i', path('v.nrrd')],
      { encoding: 'utf8' },
    );
    const [header, values] = text.split('\n\n');
    assertClose(
      values.trim().split(/\s+/).map(Number),
      slices.flatMap(({ eta }) => [...eta]),
      1e-7,
    );
    const numbers = (field) =>
      new RegExp(`${field}: (.*)`)
        .exec(header)[1]
        .match(/-?\d[\d.e-]*/g)
        .map(Number);
    const side = 1000 * rig.domain.side;
    assert.deepEqual(numbers('sizes'), [24, 24, 3]);
    assertClose(
      numbers('space directions'),
      [side / 23, 0, 0, 0, side / 23, 0, 0, 0, side / 8],
      1e-9,
    );
    assertClose(numbers('space origin'), [-side / 2, -side / 2, 0], 1e-9);
    assert.match(header, /space units: "mm" "mm" "mm"/);

    await succeeds('convert a.npz --out again.nrrd');
    for (const bytes of [
      readFileSync(path('again.nrrd')),
      encodeVolume(slices, { slicePitch: rig.slicePitch }),
    ])
      assert.ok(readFileSync(path('v.nrrd')).equals(bytes));
    assert.deepEqual(
      readdirSync(path()).filter((name) => name.startsWith('v.')),
      ['v.nrrd'],
    );
  });

  it('may have an empty measurement for each sample', async () => {
    const louder = (list) => list.map((data, i) => data.map((value) => (1 + i) * value));
    await Promise.all([
      save('louder.h5', louder(totals)),
      save('empties.h5', louder([direct, direct, direct])),
    ]);
    const [ours, theirs] = [
      await drain(openDataset(path('louder.h5'), { empty: path('empties.h5') })),
      await drain(openDataset(path('slices.h5'), { empty: path('empty.h5') })),
    ];
    assertClose(ours[2].measurement.data, theirs[2].measurement.data, 2e-5);
  });

  it('in which an antenna dies lacks it only from then on', async () => {
    const receivers = rig.receivers.positions.length;
    await save('dying.h5', [
      totals[0],
      totals[1].map((value, i) => ((i >> 1) % receivers === 3 ? 1e-6 : value)),
    ]);
    const { warnings } = await json('convert dying.h5 --empty empty.h5 --out c.h5');
    assert.deepEqual(
      warnings.map(({ code }) => code),
      ['faulty-antennas'],
    );
    const hears = ({ measurement }) =>
      measuredPairs(measurement).some((present, pair) => pair % receivers === 3 && present);
    assert.deepEqual((await drain(openDataset(path('c.h5')))).map(hears), [true, false]);
  });
});
