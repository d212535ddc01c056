// plot and compare, and the reference files of echoes and changes.
import assert from 'node:assert/strict';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { decode } from 'fast-png';
import { nodeCoordinates } from '../../src/core/geometry.js';
import { encodeDataset, encodeReconstruction } from '../../src/io/index.js';
import { encodeNpy } from '../../src/io/write/npz.js';
import { compareMedia } from '../../src/jobs/compare.js';
import { resolveRig } from '../../src/forward/rig-description.js';
import { openAnswers } from '../../src/node/files/open.js';
import { stepAndGhost } from '../support/changes.js';
import { workspace } from '../support/command.js';
import { discMedium, discSeries } from '../support/disc-series.js';
import { peaksAndClutter } from '../support/echoes.js';
import { assertClose } from '../support/numerics.js';
import { referenceFile } from '../support/requirements.js';

const DOMAIN = { side: 0.05, unit: 'm' };
const DISC = { centre: [0.004, -0.006], radius: 0.012, eta: 0.2 };

/** A smooth bump, which every grid here holds. */
function bump(size, domain = DOMAIN, height = 0.2) {
  const { x, y } = nodeCoordinates(size, domain);
  const at = (node) => Math.hypot(x[node % size] - 0.005, y[Math.floor(node / size)] + 0.003);
  return {
    size,
    domain,
    eta: new Float32Array(size ** 2).map(
      (_, node) => height * Math.exp(-((at(node) / 0.006) ** 2)),
    ),
  };
}

async function answersIn(path) {
  const answers = await openAnswers([path], {});
  const all = Array.from({ length: answers.count }, (_, i) => answers.read(i));
  answers.close();
  return all;
}

describe('a stored answer', () => {
  const { path, json, succeeds, refuses } = workspace();
  const textsOf = (name) =>
    [...readFileSync(path(name), 'utf8').matchAll(/>([^<>\n]+)<\/text>/g)].map((match) => match[1]);

  before(async () => {
    const rig = resolveRig({
      sources: { kind: 'line', count: 12, radius: 0.06 },
      receivers: 'sources',
      speed: 1500,
      domain: DOMAIN,
    });
    const frequencies = [25e3, 50e3];
    for (const [name, eta] of [
      ['first', 0.1],
      ['a<b&c', 0.2],
    ]) {
      const data = discSeries({ ...DISC, eta }, rig, frequencies);
      writeFileSync(
        path(`${name}.npz`),
        await encodeDataset([{ measurement: { rig, frequencies, data } }], { format: 'npz' }),
      );
    }
    await succeeds('reconstruct first.npz a<b&c.npz --method fwi --size 24 --out answer.h5');
  });

  it("is drawn in any quantity and range, under its samples' names, with text that stays text", async () => {
    await succeeds('plot answer.h5 --samples 1,0 --range 1300,1500 --out speed.svg');
    const texts = textsOf('speed.svg');
    assert.deepEqual(
      texts.filter((text) => text.includes(',')),
      ['Sound speed, a&#60;b&#38;c', 'Sound speed, first'],
    );
    assert.ok(
      ['1300', '1500', 'sound speed (m/s)', 'x (mm)'].every((text) => texts.includes(text)),
    );
    await succeeds('plot answer.h5 --samples 1 --quantity eta --range 0.05,0.1 --out eta.png');
    const { data } = decode(readFileSync(path('eta.png')));
    const brightest = data.filter(
      (value, i) => i % 3 === 0 && value === 253 && data[i + 1] === 231,
    ).length;
    assertClose(
      [brightest / 480 ** 2],
      [(Math.PI * DISC.radius ** 2) / (0.05 * (24 / 23)) ** 2],
      0.1,
    );
  });

  it('refuses what it does not hold, and keeps the answer', async () => {
    await refuses('plot answer.h5 --quantity permittivity-change --out x.png', 'bad-option', {
      names: /holds no permittivity change/,
    });
    await refuses('plot answer.h5 --samples 2 --out x.png', 'bad-option', { names: /from 0 to 1/ });
    await refuses('plot answer.h5 --range 2,1 --out x.png', 'bad-option', { names: /low value/ });
    await refuses('plot answer.h5 --out answer.h5', 'bad-option', { names: /\.png or \.svg/ });
  });

  it('gets the same score against a truth in any quantity', async () => {
    const truths = [0.1, 0.2].map((eta) => discMedium({ ...DISC, eta }, 93, DOMAIN));
    writeFileSync(path('truth.h5'), await encodeReconstruction(truths));
    const speeds = truths.flatMap(({ eta }) =>
      Array.from(eta, (value) => 1500 / Math.sqrt(1 + value)),
    );
    writeFileSync(path('map.npy'), encodeNpy('float32', [2, 93, 93], Float32Array.from(speeds)));
    const { errors, count } = await json('compare answer.h5 truth.h5');
    assert.ok(count === 2 && errors.every((error) => error > 0.02 && error < 0.25), `${errors}`);
    assertClose(
      (await json('compare answer.h5 map.npy --quantity sound-speed')).errors,
      errors,
      1e-4,
    );
  });

  it("may be another program's, with no rig", async () => {
    const save = (name, { size, eta }) =>
      writeFileSync(
        path(name),
        encodeNpy(
          'float32',
          [size, size],
          eta.map((value) => 40 * (1 + value)),
        ),
      );
    save('theirs.npy', bump(41, DOMAIN, 0.18));
    save('permittivity.npy', bump(121));
    const { relativeError } = await json(
      'compare theirs.npy permittivity.npy --quantity permittivity',
    );
    assertClose([relativeError], [0.1], 0.06);
  });

  it('is placed by its coordinates, and what lies outside it counts', () => {
    const narrow = bump(33, { side: 0.036, centre: [0.006, -0.001], unit: 'm' });
    const inMillimetres = { ...bump(101), domain: { side: 50 } };
    assert.ok(compareMedia(narrow, inMillimetres).relativeError < 0.01);
    const half = bump(41, { side: 0.04, centre: [0.0255, -0.003], unit: 'm' });
    assertClose([compareMedia(half, bump(101)).relativeError], [Math.SQRT1_2], 0.01);
    assert.throws(
      () => compareMedia(narrow, { ...narrow, domain: { ...DOMAIN, centre: [1, 0] } }),
      /overlap/,
    );
  });
});

describe('the reference files @slow', () => {
  const { path, json, refuses } = workspace();
  const fetch = (context, folder) =>
    cpSync(referenceFile(context, folder), path(), { recursive: true });

  const HOLE_TOPS = [
    [-0.006, -0.0115],
    [0, -0.0175],
    [0.005, -0.0235],
  ];
  for (const [line, level] of [
    ['array.npy --rig array-rig.json --empty array-empty.npy --axes source,receiver,time', -24],
    ['scan.npy --rig scan-rig.json --axes source,time', -15],
  ])
    it(`show three holes in steel: ${line}`, async function () {
      fetch(this, 'echoes');
      const { method, warnings } = await json(
        `reconstruct ${line} --sample-rate 25e6 --delay 1e-6 --out r.npz`,
      );
      const [{ medium, extra }] = await answersIn(path('r.npz'));
      const { offsets, clutter } = peaksAndClutter(
        extra.echo,
        nodeCoordinates(medium.size, medium.domain),
        HOLE_TOPS,
        0.005,
      );
      assert.deepEqual([method, warnings], ['das', undefined]);
      assert.ok(Math.max(...offsets) < 5e-4 && clutter < level, `${offsets} ${clutter}`);
      await refuses('simulate r.npz --out again.h5', 'not-found', { names: /picture of echoes/ });
    });

  it('show a rod to one antenna all round it, whose cables delay its echo', async function () {
    fetch(this, 'field/monostatic');
    await json(
      'reconstruct delayed.npz --rig rig.json --axes frequency,source,receiver --method das --delay 0.45e-9 --out r.npz',
    );
    const [{ medium, extra }] = await answersIn(path('r.npz'));
    const nodes = nodeCoordinates(medium.size, medium.domain);
    const { clutter } = peaksAndClutter(extra.echo, nodes, [[0.02455, 0.01905]], 0.025);
    assert.ok(clutter < -15, `${clutter}`);
  });

  it('show each step of a change in a forearm', async function () {
    fetch(this, 'change');
    const { trusted, changed } = await json(
      'reconstruct scan_{sample}.s16p --rig rig.json --empty empty.s16p --before before.s16p --out r.npz',
    );
    assert.deepEqual([trusted, changed], [true, [false, true, true, true]]);
    (await answersIn(path('r.npz'))).forEach(({ medium, extra }, i) => {
      const { step, ghost } = stepAndGhost(extra.permittivity_change, medium, {
        centre: [-0.012, 0.012],
        radius: 0.008,
      });
      assert.ok(Math.abs(step - 1.5 * i) < 0.25 && ghost < 0.2, `${step} ${ghost}`);
    });
  });
});
