// Calibration by a measurement without the object. The difference of the two holds the scattered field,
// and the empty one, beside the field that the rig should have, gives the antennas' gains.
import type { Warning } from '../core/errors.js';
import { rigCounts } from '../core/geometry.js';
import type { Rig } from '../core/types.js';
import { optionName, percent } from '../core/wording.js';
import { conjugated, quotients } from '../numerics/complex-vectors.js';
import { combined, type Vector } from '../numerics/vectors.js';
import { type FactorFit, fitFactors, misfitAfterFactors } from './factors.js';
import { crossesDomain } from './incident.js';

/** Real antennas are line sources only in the beam that faces the object, so other pairs barely count. */
const SIDE_WEIGHT = 1e-3;
/** Mutual coupling and reflections from the tank leave real empty measurements up to this far off. */
const PLAUSIBLE_MISFIT = 0.3;

/** At one frequency, the step from total fields to the scattered field of sources of unit strength. */
export function emptyCalibration(
  empty: Vector,
  expected: Vector,
  fit: FactorFit,
): (total: Vector) => Float32Array {
  const gains = fitFactors(expected, empty, fit);
  return (total) => quotients(combined(total, -1, empty), gains);
}

/** Weights under which every measured pair counts alike, however weak its field. */
function evenFit(rig: Rig, expected: Vector): FactorFit {
  const { receivers } = rigCounts(rig);
  const weights = new Float64Array(expected.length / 2).map((_, pair) => {
    const power = expected[2 * pair] ** 2 + expected[2 * pair + 1] ** 2;
    return power && 1 / power;
  });
  return { kind: 'antennas', receivers, weights };
}

/** A fit on the pairs that face each other. It starts from one on all pairs, which settles it far sooner. */
export function facingFit(rig: Rig, empty: Vector, expected: Vector): FactorFit {
  const even = evenFit(rig, expected);
  const start = new Float64Array(2 * even.receivers);
  fitFactors(expected, empty, { ...even, start });
  const weights = crossesDomain(rig).map(
    (crosses, pair) => (crosses ? 1 : SIDE_WEIGHT) * even.weights[pair],
  );
  return { ...even, weights, start };
}

/** `where` names the frequency. */
export function doubtAboutEmpty(
  rig: Rig,
  empty: Vector,
  expected: Vector,
  where: string,
): Warning | undefined {
  const [asRead, flipped] = [empty, conjugated(empty)].map((field) =>
    misfitAfterFactors(expected, field, evenFit(rig, expected)),
  );
  if (asRead > PLAUSIBLE_MISFIT / 3 && flipped < asRead / 2) {
    const message = `The empty measurement fits the rig far better in the other time convention. Change ${optionName('timeConvention')}.`;
    return { code: 'conjugated', message };
  }
  const misfit = misfitAfterFactors(expected, empty, facingFit(rig, empty, expected));
  if (!(misfit > PLAUSIBLE_MISFIT)) return undefined;
  return {
    code: 'empty-mismatch',
    message:
      `The empty measurement is ${percent(misfit)} from the field that the rig should have at ${where}, whatever the antennas' gains. ` +
      "Check the rig's positions, speed and background, and that the source has energy at that frequency.",
  };
}
