// On an object unlike its training set, a cascade's corrections can feed on each other and grow without end.
// The misfits show this, and the answer is then the one that fitted the data best.
import { typicalMagnitude } from '../../numerics/vectors.js';
import type { Feedback } from './physics.js';
import type { CascadeConfig } from './settings.js';

export interface Estimate {
  /** [channel, y, x]. */
  x: Float32Array;
  errorBar?: Float32Array;
}

/** In units of the training set's contrast. */
const WILD_CONTRAST = 30;
/** Noise holds the misfit level to a few percent, however the answer improves. */
const TOLERATED_RISE = 1.1;
/** Below this share of the first misfit the stages have worked, and a rise is only detail that the data barely see. */
const SETTLED_SHARE = 0.5;

export const isWild = ({ settings }: CascadeConfig, x: Float32Array): boolean =>
  !(typicalMagnitude(x) < WILD_CONTRAST * settings.contrast);

/** `checked` holds the answers before `last`, in order, each with its misfit. */
export function chooseEstimate(
  config: CascadeConfig,
  checked: (Estimate & Feedback)[],
  last: Estimate,
): Estimate {
  if (checked.length === 0) return last;
  const best = checked.reduce((a, b) => (b.residual < a.residual ? b : a));
  const limit = Math.max(TOLERATED_RISE * best.residual, SETTLED_SHARE * checked[0].residual);
  if (checked.at(-1)!.residual <= limit && !isWild(config, last.x)) return last;
  // The learnt bar does not hold here, so it is widened to the error that the data point to.
  const doubt = typicalMagnitude(best.gradients);
  const errorBar = best.errorBar ?? new Float32Array(config.size ** 2);
  return { x: best.x, errorBar: errorBar.map((bar) => Math.max(bar, doubt)) };
}
