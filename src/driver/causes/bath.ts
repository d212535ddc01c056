// A bath whose loss the rig does not give. Scattered data barely tell a lossier bath from a weaker object that absorbs,
// so the object's contrast is taken to be real. Its strength then shows in the phase of its data, and the loss in their size.
import { bandOf, measuredPairs } from '../../core/geometry.js';
import type { Medium, RigMeasurement } from '../../core/types.js';
import {
  ATTENUATION_UNIT,
  isLossy,
  LIGHT_SPEED,
  permittivityOf,
  VACUUM_PERMITTIVITY,
} from '../../forward/background.js';
import { turnedReal } from '../../inverse/likeness.js';
import { CLEAR_WIN, DEFAULT_TOLERANCE, isPoor } from '../../inverse/score/fit.js';
import { misfitAfterFactors } from '../../measurement/factors.js';
import { evenFit } from '../../measurement/gains.js';
import {
  crossesDomain,
  incidentData,
  incidentField,
  withoutEchoes,
} from '../../measurement/incident.js';
import { dataOf } from '../../measurement/known.js';
import { masked } from '../../measurement/pairs.js';
import { withPhaseOf } from '../../measurement/phaseless.js';
import { withFrequencies } from '../../measurement/select.js';
import { lossOption, withRigStatements } from '../../measurement/statements.js';
import { innerProduct } from '../../numerics/complex-vectors.js';
import { combined, dot, mean } from '../../numerics/vectors.js';
import { type DataCause, PENALTY, type Trial, type TriedCause } from './cause.js';
import { absorbingObject } from './material.js';
import { reachesOf } from './surroundings.js';

/** Nepers across the domain: of the least loss worth naming, of a trial from which to start, and of the most that lets waves through. */
const NEPERS = { least: 0.1, start: 2.2, most: 8 };
const MOST_STEPS = 5;
/** An object that absorbs fits any loss below the true one about as well, and a greater loss this much worse. */
const WORSE = 3;
/** The loss is found once a step changes the object's strength by less than this share. */
const SETTLED = 0.03;

/** The option for a bath that takes `nepers` from a wave that crosses the domain at the highest frequency. */
function lossOf({ rig, frequencies }: RigMeasurement, nepers: number): Record<string, number> {
  const highest = Math.max(...frequencies);
  const [omega, decay] = [2 * Math.PI * highest, nepers / (rig.domain?.side ?? 1)];
  const [permittivity] = permittivityOf(rig, highest) ?? [];
  const extinction = (decay * LIGHT_SPEED) / omega;
  const loss = permittivity
    ? 2 * extinction * Math.sqrt(permittivity + extinction ** 2) * omega * VACUUM_PERMITTIVITY
    : decay / (ATTENUATION_UNIT * highest);
  return { [lossOption(rig)]: Number(loss.toPrecision(4)) };
}

/** The real medium of the same shape whose data have the phase of the trial's, and how many times too large its data are. */
async function realTwin(trial: Trial): Promise<{ medium: Medium; gain: number }> {
  const { size, domain, eta: shape } = turnedReal(trial.medium);
  const { frequencies } = trial.measurement;
  const top = withFrequencies(trial.measurement, [frequencies.length - 1]);
  const measured = measuredPairs(top);
  const target = masked(
    bandOf({ frequencies, data: trial.predicted }, frequencies.length - 1),
    measured,
  );
  async function scaledBy(strength: number) {
    const medium = { size, domain, eta: shape.map((value) => Math.max(strength * value, -0.9)) };
    const data = masked(await dataOf(medium, top), measured);
    const [re, im] = innerProduct(data, target);
    return {
      strength,
      medium,
      phase: Math.atan2(im, re),
      gain: Math.hypot(re, im) / dot(target, target),
    };
  }
  // The phase grows nearly in proportion to the strength, so secants find its zero.
  let [before, now] = [await scaledBy(0.8), await scaledBy(1)];
  for (let step = 0; step < MOST_STEPS && Math.abs(now.phase) > 1e-3; step++) {
    const slope = (now.phase - before.phase) / (now.strength - before.strength);
    const next = Math.min(
      Math.max(now.strength - now.phase / slope, now.strength / 4),
      8 * now.strength,
    );
    [before, now] = [now, await scaledBy(next)];
  }
  return now;
}

export const lossyBath: TriedCause = {
  id: 'lossy-bath',
  words: 'The bath seems to be lossy. Its loss is that for which the object has a real contrast.',
  // Total fields show the bath by themselves, and under an unknown factor the data's size shows nothing.
  suppose: ({ measurement, medium }) =>
    !medium.etaImag &&
    measurement.rig.receivers.kind === 'point' &&
    !isLossy(measurement.rig) &&
    !(measurement.prepared?.empty || measurement.calibrate || measurement.phaseless) &&
    lossOf(measurement, NEPERS.start),
  penalty: PENALTY.numbers,
  rivals: ['absorbing-object', 'unknown-source'],

  async explore(base, run) {
    const { measurement } = base;
    const lossy = (nepers: number) => ({ cause: lossyBath, options: lossOf(measurement, nepers) });
    const absorbing = { cause: absorbingObject, options: { absorbing: true } };
    const lossless = await run([absorbing]);
    const lossier = isPoor(lossless ?? base)
      ? await run([lossy(NEPERS.start), absorbing])
      : undefined;
    let [nepers, trial] =
      lossier && lossier.excess < (lossless?.excess ?? Infinity)
        ? [NEPERS.start, lossier]
        : [0, lossless];
    if (!trial || trial.excess > CLEAR_WIN * base.excess) return [];
    const sides = reachesOf(measurement).map((reaches) => mean(reaches) || 0);
    const path = (sides[0] + sides[1]) / (measurement.rig.domain?.side ?? 1);
    const worst = Math.max(WORSE * trial.excess, trial.tolerance);
    for (let step = 0; trial && trial.excess < worst; step++) {
      const { medium, gain } = await realTwin(trial);
      nepers += Math.log(gain) / path;
      if (!(nepers > NEPERS.least && nepers < NEPERS.most)) break;
      const isLast = step === MOST_STEPS || Math.abs(Math.log(gain)) < SETTLED;
      if (isLast) return [await run([lossy(nepers)], medium)];
      trial = await run([lossy(nepers), absorbing], medium);
    }
    return [];
  },
};

/** Total fields show the loss by themselves, in the direct waves that pass beside the domain. */
export const fadingWaves: DataCause = {
  id: 'lossy-bath',
  shows({ measurement: whole }) {
    const { rig, frequencies, fromTotal, incident } = whole;
    if (!fromTotal || incident || isLossy(rig) || rig.sources.kind !== 'line') return undefined;
    const measurement = withFrequencies(whole, [frequencies.length - 1]);
    const crosses = crossesDomain(rig);
    const beside = withoutEchoes(rig, measuredPairs(whole)).map((present, pair) =>
      crosses[pair] ? 0 : present,
    );
    const totals = combined(measurement.data, 1, incidentData(measurement));
    function misfitAt(nepers: number): number {
      const lossy = withRigStatements(measurement, lossOf(whole, nepers)).rig;
      const expected = incidentField(lossy, measurement.frequencies[0], beside);
      return misfitAfterFactors(withPhaseOf(expected, totals), totals, evenFit(rig, expected));
    }
    const lossless = misfitAt(0);
    if (!(lossless > DEFAULT_TOLERANCE / 2)) return undefined;
    let [nepers, least] = [0, lossless];
    for (let step = NEPERS.most / 8; step > NEPERS.least / 20; step /= 2)
      for (const direction of [step, -step])
        while (nepers + direction > 0 && nepers + direction < NEPERS.most) {
          const misfit = misfitAt(nepers + direction);
          if (!(misfit < least)) break;
          [nepers, least] = [nepers + direction, misfit];
        }
    return (
      least < CLEAR_WIN * lossless && {
        words: 'The bath seems to be lossy, since the direct waves fade in it.',
        remedy: lossOf(whole, nepers),
      }
    );
  },
};
