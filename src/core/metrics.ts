import { toChannels } from './channels.js';
import { InputError } from './errors.js';
import type { Medium } from './types.js';

/** ‖estimate − reference‖ / ‖reference‖; 0 when both are zero. */
export function relativeDistance(
  estimate: ArrayLike<number>,
  reference: ArrayLike<number>,
): number {
  let difference = 0;
  let norm = 0;
  for (let i = 0; i < reference.length; i++) {
    difference += (estimate[i] - reference[i]) ** 2;
    norm += reference[i] ** 2;
  }
  return difference === 0 ? 0 : Math.sqrt(difference / norm);
}

/** ‖estimate − η‖ / ‖η‖, as a fraction. */
export function relativeError(estimate: Medium, truth: Medium): number {
  if (estimate.size !== truth.size) {
    throw new InputError(
      'bad-shape',
      `The estimate has size ${estimate.size} but the true medium has size ${truth.size}.`,
    );
  }
  return relativeDistance(toChannels(estimate, 2), toChannels(truth, 2));
}
