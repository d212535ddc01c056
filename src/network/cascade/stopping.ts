// On data unlike its training set, a cascade's corrections can feed on each other and grow without end. The
// misfits show this, or else the corrections do: those of a sound run shrink. An earlier answer is then returned.
import type { Warning } from '../../core/errors.js';
import { optionValues, percent } from '../../core/wording.js';
import { DEFAULT_TOLERANCE, NOISE_MARGIN, SOLVER_ERROR } from '../../inverse/score/fit.js';
import { norm, typicalMagnitude } from '../../numerics/vectors.js';
import type { Estimate, Step } from '../stages.js';
import type { Feedback } from './physics.js';

/** With the misfit of the last answer on the way to it that was checked. */
export type Chosen = Estimate & Pick<Feedback, 'misfit' | 'noise'>;

/** Noise holds the misfit level to a few percent, however the answer improves. */
const TOLERATED_RISE = 1.1;
/** Below this share of the first misfit the stages have worked, and a rise is only detail that the data barely see. */
const SETTLED_SHARE = 0.5;
/** A correction below this share of the answer does no harm, even if it is growing. */
const SLIGHT_SHARE = 0.01;
/** Data may fit this many times worse than the validation samples did. */
const USUAL_SPREAD = 3;

const least = <T>(items: T[], measure: (item: T) => number): T =>
  items.reduce((a, b) => (measure(b) < measure(a) ? b : a));

function widened<T extends Estimate>(
  estimate: T,
  nodes: number,
  widen: (bar: number) => number,
): T {
  return { ...estimate, errorBar: (estimate.errorBar ?? new Float32Array(nodes)).map(widen) };
}

export async function chooseEstimate(
  steps: Step<Feedback>[],
  last: Estimate | undefined,
  nodes: number,
  check: (x: Float32Array) => Promise<Feedback>,
): Promise<Chosen> {
  const checked = steps.map((step) => ({ ...step.input, ...step }));
  const latest = checked.at(-1)!;
  const fittest = least(checked, ({ residual }) => residual);
  const steadiest = least(
    checked.filter(({ residual }) => residual <= TOLERATED_RISE * fittest.residual),
    ({ correction }) => norm(correction),
  );
  const limit = Math.max(TOLERATED_RISE * fittest.residual, SETTLED_SHARE * checked[0].residual);
  if (last && latest.residual <= limit) {
    const harmless = Math.max(
      TOLERATED_RISE * norm(steadiest.correction),
      SLIGHT_SHARE * norm(last.x),
    );
    if (norm(latest.correction) <= harmless) return { ...latest, ...last };
    // Growing corrections are sound if the data ask for them.
    const fit = await check(last.x);
    if (TOLERATED_RISE * fit.residual < steadiest.residual) return { ...fit, ...last };
  }
  // The learnt bar does not hold here, so it is widened to the error that the data and the next stage point to.
  const doubt = Math.max(...[steadiest.gradients, steadiest.correction].map(typicalMagnitude));
  return widened(steadiest, nodes, (bar) => Math.max(bar, doubt));
}

/** If the data fit far worse than `usual`, noise aside, the answer gets a warning and a bar that is wider by as much. */
export function withDoubt(
  chosen: Chosen,
  usual: number | undefined,
  nodes: number,
): Chosen & { warning?: Warning } {
  const { misfit, noise } = chosen;
  // No misfit is relative to data that are all zero.
  if (usual === undefined || misfit === Infinity) return chosen;
  const typical = Math.hypot(usual, SOLVER_ERROR / USUAL_SPREAD);
  const noisy = noise === undefined ? DEFAULT_TOLERANCE : NOISE_MARGIN * noise;
  if (misfit <= Math.hypot(USUAL_SPREAD * typical, noisy)) return chosen;
  const factor = Math.sqrt(misfit ** 2 - (noise ?? 0) ** 2) / typical;
  const strength = typicalMagnitude(chosen.x);
  const remedy = { refine: true };
  const message =
    `The model is out of its depth: its answer misses the data by ${percent(misfit, 1)}` +
    `${noise === undefined ? '' : `, of which noise accounts for ${percent(noise, 1)}`}, where it missed its validation samples by ${percent(usual, 1)}. ` +
    `The error bar was widened. Refinement (${optionValues(remedy)}) can do better, and will look for other causes.`;
  return {
    ...widened(chosen, nodes, (bar) => Math.max(bar, Math.min(factor * bar, strength))),
    warning: { code: 'out-of-depth', cause: 'approximate-method', message, remedy },
  };
}
