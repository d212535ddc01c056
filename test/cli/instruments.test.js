// The reference cases of flawed instruments, each in one command.
import assert from 'node:assert/strict';
import { copyFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { openMedia } from '../../src/node/index.js';
import { workspace } from '../support/command.js';
import { shareFound } from '../support/laboratory.js';
import { referenceFile } from '../support/requirements.js';

const DISC = { eta: 0.3, radius: 0.02, centre: [0.01, 0] };
const TRACES = '--axes source,receiver,time --sample-rate 240e3 --frequencies 16e3,31e3,44e3';
/** [data, empty and its flags, rig, the object, the codes of the warnings, the figures in them] */
const CASES = [
  ['horns.npz', 'horns-empty.npz', 'horns', { eta: 0.8, radius: 0.025, centre: [0.02, 0] }, []],
  [
    'pla.s12p',
    'pla-empty.s12p',
    'pla',
    { eta: -0.93, radius: 0.0135, centre: [0.025, -0.023] },
    ['missing-pairs', 'too-few-data'],
    /permittivity 4[1-6]/,
  ],
  ['dead.npz', 'dead-water.npz', 'water', DISC, ['faulty-antennas'], /5, 12, 13 /],
  ['dead.npz', 'water.npz', 'water', DISC, ['faulty-antennas'], /5, 12, 13 /],
  ['drift.npz', 'water.npz', 'water', DISC, ['drift'], /-3%.* 24° at 45 kHz/],
  ['counts.npz', `counts-water.npz ${TRACES}`, 'water', DISC, []],
  ['echo.npz', `echo-water.npz ${TRACES}`, 'water', DISC, []],
];

describe('a flawed instrument @slow', () => {
  const { path, json } = workspace();
  before(function () {
    const folder = referenceFile(this, 'instruments');
    for (const name of readdirSync(folder)) copyFileSync(join(folder, name), path(name));
  });

  for (const [data, empty, rig, truth, codes, figures = /^$/] of CASES) {
    it(`gives its object: ${data} --empty ${empty}`, async () => {
      const {
        warnings = [],
        assumed,
        misfit,
      } = await json(`reconstruct ${data} --empty ${empty} --rig ${rig}-rig.json --out r.npz`);
      assert.deepEqual([...new Set(warnings.map(({ code }) => code))], codes);
      const said = [...warnings, ...assumed.filter(({ options }) => options.rig)];
      assert.match(said.map(({ message }) => message).join(''), figures);
      assert.ok(Math.max(...misfit) < 0.05, String(misfit));
      const media = await openMedia(path('r.npz'));
      const share = shareFound(media.read(0), truth);
      media.close();
      assert.ok(Math.abs(share - 1) < 0.1, `found ${share} of it`);
    });
  }
});
