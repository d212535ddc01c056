// Whether a measurement without the object is what the rig should give.
import type { Warning } from '../core/errors.js';
import type { Rig } from '../core/types.js';
import { percent } from '../core/wording.js';
import type { Vector } from '../numerics/vectors.js';
import { type FactorFit, fitFactors, misfitAfterFactors } from './factors.js';
import { evenFit } from './gains.js';
import { crossesDomain } from './incident.js';
import { withPhaseOf } from './phaseless.js';

/** Real antennas are line sources only in the beam that faces the object, so other pairs barely count. */
const SIDE_WEIGHT = 1e-3;
/** Mutual coupling and reflections from the tank leave real empty measurements up to this far off. */
const PLAUSIBLE_MISFIT = 0.3;

/** A fit on the pairs that face each other. It starts from one on all pairs, which settles it far sooner. */
function facingFit(rig: Rig, empty: Vector, expected: Vector): FactorFit {
  const even = evenFit(rig, expected);
  const start = new Float64Array(2 * even.receivers);
  fitFactors(expected, empty, { ...even, start });
  const weights = crossesDomain(rig).map(
    (crosses, pair) => (crosses ? 1 : SIDE_WEIGHT) * even.weights[pair],
  );
  return { ...even, weights, start };
}

/** `where` names the frequency. If `beams` explain the measurement and are narrow, even facing pairs may be far off. */
export function doubtAboutEmpty(
  rig: Rig,
  empty: Vector,
  expected: Vector,
  where: string,
  beams: boolean,
): Warning | undefined {
  const misfit = misfitAfterFactors(expected, empty, facingFit(rig, empty, expected));
  const narrow = (): boolean =>
    misfitAfterFactors(withPhaseOf(expected, empty), empty, evenFit(rig, expected)) >
    PLAUSIBLE_MISFIT;
  if (!(misfit > PLAUSIBLE_MISFIT) || (beams && narrow())) return undefined;
  return {
    code: 'empty-mismatch',
    message:
      `The empty measurement is ${percent(misfit)} from the field that the rig should have at ${where}, whatever the antennas' gains. ` +
      "Check the rig's positions, speed, background and wall, and that the source has energy at that frequency.",
  };
}
