// The complex phase log(total / incident) along a line of receivers.
import { mean } from '../../numerics/vectors.js';

const TURN = 2 * Math.PI;
/** Amplitudes below this share of the incident one are taken at it, so that a dark pixel cannot swamp the rest. */
const DARKEST = 0.02;
/** An end of the line whose phase is within this of zero lies beside the object. */
const CLEAR_PHASE = 1;

const wrapped = (phase: number): number => phase - TURN * Math.round(phase / TURN);

/**
 * Turns `line`, [receiver, re/im], into log |ratio| + i · phase, with the phase continuous and near zero at
 * the ends. Gives false where it had to break that: a zero of the field lies between the object and the line.
 */
export function toComplexPhase(line: Float32Array | Float64Array): boolean {
  const last = line.length - 1;
  let darkest = 0;
  for (let i = 0; i < line.length; i += 2) {
    const phase = Math.atan2(line[i + 1], line[i]);
    line[i] = Math.log(Math.max(Math.hypot(line[i], line[i + 1]), DARKEST));
    line[i + 1] = i ? line[i - 1] + wrapped(phase - line[i - 1]) : phase;
    if (line[i] < line[darkest]) darkest = i;
  }
  const ends = [line[1], line[last]];
  const clear = ends.every((phase) => Math.abs(wrapped(phase)) < CLEAR_PHASE);
  const slip = TURN * Math.round((clear ? ends[1] : mean(ends)) / TURN);
  // With both ends clear, turns that were gained on the way are given back where the phase means least.
  for (let i = clear ? darkest + 1 : 1; i < line.length; i += 2) line[i] -= slip;
  return !clear || slip === 0;
}
