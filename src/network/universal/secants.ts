// How far to step differs from rig to rig by a factor of five or more. Earlier stages tell: each made a change, and
// the step that the data asked for changed with it.
import { addScaled, combined, dot } from '../../numerics/vectors.js';

/** Older pairs belong to another medium, which scatters differently. */
const MEMORY = 5;
/** Added to the curvature, so that changes which the data barely see are not magnified. */
const DAMPING = 0.1;
const LENGTHS = [0.1, 2];
/** A pair with less than this share of its energy outside the newer ones adds only rounding. */
const LEAST_NOVELTY = 1e-3;

interface Pair {
  change: Float32Array;
  response: Float32Array;
}

export class Secants {
  /** The newest is first. */
  private pairs: Pair[] = [];
  private lastStep?: Float32Array;

  /**
   * `step` is uphill, at the answer that `change` led to. Gives the `length` by which to multiply it, and
   * `newton`: the error that best explains it, from the earlier changes and, for the rest, from that length.
   */
  next(change: Float32Array, step: Float32Array): { length: number; newton: Float32Array } {
    if (this.lastStep) {
      const response = combined(step, -1, this.lastStep);
      this.pairs = [{ change, response }, ...this.pairs].slice(0, MEMORY);
    }
    this.lastStep = step.slice();

    let [along, energy] = [0, 0];
    const orthogonal: Pair[] = [];
    for (const { change, response } of this.pairs) {
      along += dot(change, response);
      energy += dot(response, response);
      const pair = { change: change.slice(), response: combined(response, DAMPING, change) };
      const whole = dot(pair.response, pair.response);
      explainBy(orthogonal, pair);
      if (dot(pair.response, pair.response) > LEAST_NOVELTY * whole) orthogonal.push(pair);
    }
    const length = energy ? Math.min(Math.max(along / energy, LENGTHS[0]), LENGTHS[1]) : 1;
    const rest = { change: new Float32Array(step.length), response: step.slice() };
    explainBy(orthogonal, rest);
    return { length, newton: rest.response.map((value, i) => length * value - rest.change[i]) };
  }
}

/** Takes from `pair` what the `orthogonal` ones explain of its response. */
function explainBy(orthogonal: Pair[], pair: Pair): void {
  for (const { change, response } of orthogonal) {
    const share = dot(response, pair.response) / dot(response, response);
    addScaled(pair.response, -share, response);
    addScaled(pair.change, -share, change);
  }
}
