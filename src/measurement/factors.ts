// The complex factors that sources and antennas put on the data of one frequency.
import type { Conditions } from '../core/types.js';
import { products, weightedEnergy } from '../numerics/complex-vectors.js';
import { combined, type Vector } from '../numerics/vectors.js';

/** `each-source` has one factor for each source and none for the receivers. */
export type FactorKind = NonNullable<Conditions['calibrate']> | 'each-source';

export interface FactorFit {
  kind: FactorKind;
  receivers: number;
  /** [source, receiver] */
  weights: ArrayLike<number>;
  /** Receivers' factors from which to start, [receiver, re/im]. The fit leaves its own there. */
  start?: Float64Array;
}

const MAX_SWEEPS = 200;
/** A sweep that lowers the weighted error by less than this share of the target's energy is the last. */
const LEAST_GAIN = 1e-13;

/**
 * The factors that take `values` closest to `target` by weighted least squares, for each pair as
 * [source, receiver, re/im]. Those of antennas are found for the sources and the receivers in turn.
 */
export function fitFactors(values: Vector, target: Vector, fit: FactorFit): Float64Array {
  const { kind, weights } = fit;
  const pairs = values.length / 2;
  const receivers = kind === 'source' ? pairs : fit.receivers;
  const ofSources = new Float64Array((2 * pairs) / receivers);
  const ofReceivers = (kind === 'antennas' && fit.start) || new Float64Array(2 * receivers);
  if (!ofReceivers.some(Boolean))
    for (let i = 0; i < ofReceivers.length; i += 2) ofReceivers[i] = 1;

  /** Sets `free` to its best for `held`, and gives the target's energy that they explain. */
  function solve(
    free: Float64Array,
    freeStep: number,
    held: Float64Array,
    heldStep: number,
  ): number {
    let explained = 0;
    for (let i = 0; 2 * i < free.length; i++) {
      let [re, im, energy] = [0, 0, 0];
      for (let j = 0, pair = i * freeStep; j < held.length; j += 2, pair += heldStep) {
        const a = held[j] * values[2 * pair] - held[j + 1] * values[2 * pair + 1];
        const b = held[j] * values[2 * pair + 1] + held[j + 1] * values[2 * pair];
        re += weights[pair] * (a * target[2 * pair] + b * target[2 * pair + 1]);
        im += weights[pair] * (a * target[2 * pair + 1] - b * target[2 * pair]);
        energy += weights[pair] * (a * a + b * b);
      }
      free[2 * i] = energy && re / energy;
      free[2 * i + 1] = energy && im / energy;
      explained += energy && (re * re + im * im) / energy;
    }
    return explained;
  }

  let explained = solve(ofSources, receivers, ofReceivers, 1);
  for (let sweep = 0; kind === 'antennas' && sweep < MAX_SWEEPS; sweep++) {
    solve(ofReceivers, 1, ofSources, receivers);
    const before = explained;
    explained = solve(ofSources, receivers, ofReceivers, 1);
    if (!(explained - before > LEAST_GAIN * explained)) break;
  }
  const factors = new Float64Array(2 * pairs);
  for (let pair = 0; pair < pairs; pair++) {
    const s = 2 * Math.floor(pair / receivers);
    const r = 2 * (pair % receivers);
    factors[2 * pair] = ofSources[s] * ofReceivers[r] - ofSources[s + 1] * ofReceivers[r + 1];
    factors[2 * pair + 1] = ofSources[s] * ofReceivers[r + 1] + ofSources[s + 1] * ofReceivers[r];
  }
  return factors;
}

/** The weighted relative error that the best factors leave. */
export function misfitAfterFactors(values: Vector, target: Vector, fit: FactorFit): number {
  const residual = combined(products(values, fitFactors(values, target, fit)), -1, target);
  return Math.sqrt(weightedEnergy(residual, fit.weights) / weightedEnergy(target, fit.weights));
}

/** The factors that are to be found from scattered data alone, which leave the object's strength open. */
export const looseFactors = ({
  calibrate,
  fromTotal,
  phaseless,
  known,
}: Conditions): FactorKind | undefined => (fromTotal || phaseless || known ? undefined : calibrate);
