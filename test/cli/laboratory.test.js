// From a laboratory's files to a picture in one command.
import assert from 'node:assert/strict';
import { copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { openAnswers, openMedia } from '../../src/node/files/open.js';
import { drain } from '../io/support.js';
import { workspace } from '../support/command.js';
import { shareFound } from '../support/laboratory.js';
import { referenceFile } from '../support/requirements.js';

const disc = (eta, radius, ...centre) => ({ eta, radius, centre });
const CONTROL = disc(0.3, 0.02, 0.01, 0);
const TRACES = '--axes time,receiver,source --sample-rate 240e3 --frequencies 15e3,30e3,45e3';
const RIGHT = [
  ['control.npz', CONTROL],
  ['half-scale.npz --calibrate source', CONTROL],
  ['total.npz --total', CONTROL],
  ['gains.npz --empty gains-empty.npz', CONTROL],
  ['gains.npz --total --calibrate antennas', CONTROL],
  [`traces.mat --rig water-rig.json --empty traces-empty.mat ${TRACES}`, CONTROL],
  [
    'bare.mat --rig bare-rig.json --axes receiver,source,sample --frequencies 4e8',
    disc(0.5, 0.3, -0.2, 0.3),
  ],
  ['rod.s16p --rig rod-rig.json --empty rod-empty.s16p', disc(2, 0.015, 0.02, 0)],
  ['bath.npz --rig bath-rig.json', disc(0.3, 0.02, 0.015, 0)],
];
/** [the file, what is assumed, its object] */
const ASSUMED = [
  ['half-scale.npz', { calibrate: 'source' }],
  ['total.npz', { total: true }],
  ['gains.npz', { total: true, calibrate: 'antennas' }],
  ['conjugated.npz', { timeConvention: 'exp(+iwt)' }],
  ['conjugated-total.npz', { total: true, timeConvention: 'exp(+iwt)' }],
  ['bad-frequency.npz', { select: [15e3, 45e3] }],
  ['absorbing.npz', { absorbing: true }, disc(0.25, 0.02, 0.01, 0)],
  ['outside.npz', { domainSide: 0.13 }, disc(0.2, 0.025, 0.038, 0.01)],
];
/** [flags, cause, remedy] */
const DOUBTED = [
  ['half-scale.npz', 'unknown-source', { calibrate: 'source' }],
  ['total.npz', 'total-fields', { total: true }],
  ['gains.npz --total', 'antenna-gains', { calibrate: 'antennas' }],
  ['rod.s16p --rig rod-rig.json', 'total-fields', { total: true, calibrate: 'antennas' }],
  ['one-wave.npz', 'few-directions'],
];

describe("a laboratory's files @slow", () => {
  const { path, succeeds, refuses, codes } = workspace();
  before(function () {
    const folder = referenceFile(this, 'rigs');
    for (const name of readdirSync(folder)) copyFileSync(join(folder, name), path(name));
  });

  const mediumIn = async (name) => {
    const media = await openMedia(path(name));
    const medium = media.read(0);
    media.close();
    return medium;
  };

  async function reconstruct(line) {
    const { stdout, stderr } = await succeeds(`reconstruct ${line} --out r.npz --json --quiet`);
    return { ...JSON.parse(stdout), stderr, medium: await mediumIn('r.npz') };
  }

  for (const [line, truth] of RIGHT) {
    it(`give their disc within 10%, with no warning: ${line}`, async () => {
      const { medium, method, model, trusted, stderr, report } = await reconstruct(line);
      assert.deepEqual(
        [model ?? method, trusted, stderr, report.history.length],
        [/--calibrate source/.test(line) ? 'fwi' : 'universal', true, '', report.iterations],
      );
      assert.ok(Math.abs(shareFound(medium, truth) - 1) < 0.1);
    });
  }

  for (const [name, options, truth = CONTROL] of ASSUMED)
    it(`give their disc with no flag: ${name}`, async () => {
      const { medium, assumed, trusted, stderr } = await reconstruct(name);
      assert.deepEqual([assumed.map((one) => one.options), trusted, stderr], [[options], true, '']);
      assert.ok(Math.abs(shareFound(medium, truth) - 1) < 0.05);
    });

  it("give the bath's loss with no flag", async () => {
    const { medium, assumed, trusted } = await reconstruct('bath.npz');
    // Permittivity 23.3 and 1.027 S/m take 37.6 nepers a metre at 1 GHz.
    const nepers = assumed[0].options.bathAttenuation * 1e9 * (Math.LN10 / 20) * 1e-4;
    assert.ok(trusted && Math.abs(nepers - 37.6) < 0.5, `${nepers}`);
    assert.ok(Math.abs(shareFound(medium, disc(0.3, 0.02, 0.015, 0)) - 1) < 0.1);
  });

  it('give a change within 25%, after convert has stored all that describes them', async () => {
    await succeeds(
      'convert change.npz --rig bath-rig.json --empty change-empty.npz --known change-known.npz --out c.h5',
    );
    const { medium, stderr } = await reconstruct('c.h5 --quantity permittivity --plot r.png');
    const known = await mediumIn('change-known.npz');
    const change = { ...medium, eta: medium.eta.map((value, i) => value - known.eta[i]) };
    assert.ok(Math.abs(shareFound(change, disc(1, 0.009, 0.015, 0.01)) - 1) < 0.25);
    assert.equal(stderr, '');
    const [{ extra }] = await drain(openAnswers([path('r.npz')], {}));
    const { background } = JSON.parse(readFileSync(path('bath-rig.json'), 'utf8'));
    // The corner lies in the bath.
    assert.ok(Math.abs(extra.conductivity[0] / background.conductivity - 1) < 0.05);
  });

  for (const [line, cause, remedy] of DOUBTED) {
    it(`are doubted, with the cause and without advice to use FWI: ${line}`, async () => {
      const { trusted, warnings, stderr } = await reconstruct(`${line} --method fwi --as-given`);
      assert.equal(trusted, false);
      assert.deepEqual([warnings.at(-1).cause, warnings.at(-1).remedy], [cause, remedy]);
      assert.doesNotMatch(stderr, /method fwi|full-waveform/);
    });
  }

  it('show a rig to copy when they have none', async () => {
    for (const [line, code] of [
      ['bare.mat --frequencies 4e8', 'bad-shape'],
      ['rod.s16p', 'ambiguous-file'],
      ['change.npz', 'too-large'],
    ])
      await refuses(`reconstruct ${line} --out r.npz`, code, {
        names: /^(?!.*--axes).*--rig.*"sources": \{"kind": "line"/,
      });
  });

  it('warn of an assumed polarization, and of a medium that amplifies', async () => {
    assert.deepEqual(await codes('info no-header.txt'), ['polarization-assumed']);
    assert.deepEqual(await codes('simulate amplifying.npz --out a.npz'), ['amplifying']);
  });

  it('have their traces drawn with no rig or frequencies, and the gate too', async () => {
    const line = 'info traces.mat --axes time,receiver,source --sample-rate 240e3 --plot t.png';
    const gatePixels = async (gate) => {
      assert.equal((await succeeds(`${line} ${gate}`)).stderr, '');
      const { data } = decode(readFileSync(path('t.png')));
      return data.filter((red, i) => i % 3 === 0 && red === 213 && data[i + 1] === 94).length;
    };
    assert.equal(await gatePixels(''), 0);
    // Two ends in two panels, each 2 by 480 pixels.
    assert.equal(await gatePixels('--gate 5e-5,3e-4'), 4 * 960);
  });

  it('have their rig drawn', async () => {
    await succeeds('info rod.s16p --rig rod-rig.json --empty rod-empty.s16p --plot rig.png');
    const { data } = decode(readFileSync(path('rig.png')));
    const orange = data.filter(
      (red, i) => i % 3 === 0 && red === 213 && data[i + 1] === 94 && data[i + 2] === 0,
    );
    // Sixteen sources, each a ring between radii of 4 and 8 pixels.
    assert.ok(Math.abs(orange.length / (16 * Math.PI * 48) - 1) < 0.4, `${orange.length} pixels`);
  });
});
