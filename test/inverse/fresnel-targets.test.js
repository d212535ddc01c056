// From the file's text to the targets' places and permittivities. To stay quick, these use three
// frequencies, a coarse grid and few iterations; bench/sections/fresnel.js runs the defaults.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { simulate } from '../../src/forward/index.js';
import { invertWaveform } from '../../src/index.js';
import { parseFresnel } from '../../src/io/fresnel/index.js';
import {
  antennas,
  fresnelRows,
  LIGHT_SPEED,
  SET_2001,
  SET_2005,
  toText,
} from '../io/fresnel-files.js';
import { referenceFile } from '../support/requirements.js';
import { discsMedium } from './scenes.js';
import { foam, MEASURED_TARGETS, measureParts, plastic } from './targets.js';

const GIGAHERTZ = [2, 3, 5];
const RANGE = { plastic: [2.5, 3.6], foam: [1.3, 1.6] };

async function assertFinds(text, parts) {
  const medium = await invertWaveform(parseFresnel(text, { onWarning() {} }), {
    size: 36,
    iterations: 10,
  });
  for (const { material, offset, permittivity } of measureParts(medium, parts)) {
    const [low, high] = RANGE[material];
    assert.ok(offset < 5, `${material} is ${offset} mm off`);
    assert.ok(permittivity > low && permittivity < high, `${material} has ${permittivity}`);
  }
}

/** A file of noisy data from a finer grid than the inversion's. */
async function syntheticFile(set, parts) {
  const inFoam = ({ centre }) => parts[0].material === 'foam' && Math.hypot(...centre) < 40;
  const discs = parts.map((part) => ({
    centre: part.centre.map((millimetres) => millimetres / 1000),
    radius: part.radius / 1000,
    eta: part.material === 'foam' ? 0.45 : 2 - 0.45 * inFoam(part),
  }));
  const rig = {
    sources: { kind: 'line', positions: antennas(set.views, set.sourceRadius) },
    receivers: { kind: 'point', positions: antennas(set.receivers, set.receiverRadius) },
    speed: LIGHT_SPEED,
  };
  const frequencies = GIGAHERTZ.map((gigahertz) => 1e9 * gigahertz);
  const { data } = await simulate(discsMedium(discs, 64, { side: 0.17 }), {
    frequencies,
    rig,
    noise: 0.1,
  });
  const field = (gigahertz, view, receiver) => {
    const at = 2 * ((GIGAHERTZ.indexOf(gigahertz) * set.views + view) * set.receivers + receiver);
    return [data[at], data[at + 1]];
  };
  return toText(fresnelRows(set, GIGAHERTZ, field));
}

describe('Fresnel targets', () => {
  for (const [name, set, parts] of [
    ['two rods, 2001 layout', SET_2001, [plastic(-5, 45, 15), plastic(-10, -45, 15)]],
    ['a rod inside foam, 8 views', SET_2005, [foam(0, 0), plastic(-5, 0)]],
    [
      'rods inside and beside foam, 18 views',
      { ...SET_2005, views: 18 },
      [foam(0, 0), plastic(-5, 0), plastic(-55.5, 0)],
    ],
  ]) {
    it(`finds ${name}`, async () => assertFinds(await syntheticFile(set, parts), parts));
  }

  for (const [name, parts] of Object.entries(MEASURED_TARGETS)) {
    it(`finds the measured ${name} @slow`, async function () {
      const lines = readFileSync(referenceFile(this, `fresnel/${name}`), 'latin1').split('\n');
      const kept = lines.filter((line) => GIGAHERTZ.includes(Number(line.trim().split(/\s+/)[2])));
      await assertFinds(`${kept.join('\n')}\n`, parts);
    });
  }
});
