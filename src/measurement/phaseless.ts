// Data of which only the total field's magnitude is known. They are kept as scattered fields under a guess at the phase.
import { combined, type Vector } from '../numerics/vectors.js';

/** The magnitudes of `values` with the phases of `like`. All are [pair, re/im]. */
export function withPhaseOf(values: Vector, like: Vector): Float32Array {
  const result = new Float32Array(values.length);
  for (let i = 0; i < values.length; i += 2) {
    const magnitude = Math.sqrt(values[i] ** 2 + values[i + 1] ** 2);
    const other = Math.sqrt(like[i] ** 2 + like[i + 1] ** 2);
    result[i] = other ? (magnitude * like[i]) / other : magnitude;
    result[i + 1] = other && (magnitude * like[i + 1]) / other;
  }
  return result;
}

/**
 * Scattered `data` whose total field has the phase that `predicted` would give it, or else the incident field's.
 * Their distance from `predicted` is that between the two total fields' magnitudes.
 */
export function rephased(
  data: Float32Array,
  incident: Float32Array,
  predicted?: Vector,
): Float32Array {
  const like = predicted ? combined(incident, 1, predicted) : incident;
  return combined(withPhaseOf(combined(data, 1, incident), like), -1, incident);
}

/** Whether complex values are all real and not negative. */
export const areMagnitudes = (values: Float32Array): boolean =>
  values.some(Boolean) && values.every((value, i) => (i % 2 ? value === 0 : value >= 0));

/** Magnitudes from levels, which are the same for a field and for its power. Both are [pair, re/im]. */
export const fromDecibels = (levels: Float32Array): Float32Array =>
  levels.map((level, i) => (i % 2 ? 0 : 10 ** (level / 20)));

export const NO_PHASE = 'The data look like magnitudes, without a phase.';
