// The reference cases of real materials, each in one command.
import assert from 'node:assert/strict';
import { copyFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { openMedia } from '../../src/node/index.js';
import { workspace } from '../support/command.js';
import { referenceFile } from '../support/requirements.js';
import { meanOver } from '../support/tissue.js';

const disc = (radius, ...centre) => ({
  radius: radius / 1e3,
  centre: centre.map((at) => at / 1e3),
});
const [HOST, TUMOUR, ROD] = [disc(12, -15, -10), disc(6, 15, 10), disc(11, 20, 0)];
/** [array, where, its true value, the error allowed] */
const TISSUE = [
  ['permittivity', HOST, 14.8, 1],
  ['permittivity', TUMOUR, 49.5, 4],
  ['conductivity', HOST, 0.32, 0.05],
  ['conductivity', TUMOUR, 1.1, 0.15],
];
const FOAM = [
  ['eta', disc(30, 0, 0), 0.45, 0.05],
  ['eta', disc(10, -55.5, 0), 2, 0.2],
];
const CASES = {
  'tissue.s16p --empty tissue-empty.s16p --rig tissue-rig.json': TISSUE,
  'lossy.s16p --empty lossy-empty.s16p --rig lossy-rig.json': TISSUE,
  'te.npz --rig te-rig.json': [['eta', ROD, 2, 0.05]],
  'te.npz --rig air-rig.json': [['eta', ROD, 2, 0.05]],
  'magnitudes.npz --empty magnitudes-empty.npz --rig air-rig.json': [['eta', ROD, 2, 0.05]],
  'density.npz --rig density-rig.json --material acoustic': [
    ['sound_speed', disc(4, -4, -3), 1470, 3],
    ['sound_speed', disc(2, 4, 3), 1560, 3],
  ],
  'thick.npz': [['eta', disc(120, 0, 0), 2, 0.05]],
  'FoamDielExtTE.exp': FOAM,
  'FoamDielExtTM.exp --phaseless': FOAM,
};

describe('a real material @slow', () => {
  const { path, succeeds } = workspace();
  before(function () {
    for (const folder of ['materials', 'fresnel'].map((name) => referenceFile(this, name)))
      for (const name of readdirSync(folder)) copyFileSync(join(folder, name), path(name));
  });

  async function mediumIn(variable) {
    const media = await openMedia(path('r.npz'), { variable, quantity: 'eta', onWarning() {} });
    const medium = media.read(0);
    media.close();
    return medium;
  }

  for (const [line, truths] of Object.entries(CASES)) {
    it(`comes out right, with no warning: ${line}`, async () => {
      const { stderr } = await succeeds(`reconstruct ${line} --out r.npz --quiet`);
      assert.equal(stderr, '');
      for (const [name, where, truth, allowed] of truths) {
        const medium = await mediumIn(name);
        const found = meanOver(medium.eta, medium, where);
        assert.ok(Math.abs(found - truth) < allowed, `${name} is ${found}`);
      }
    });
  }
});
