export type Vector = Float32Array | Float64Array;

export function dot(a: Vector, b: Vector): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export const norm = (values: Vector): number => Math.sqrt(dot(values, values));

/** target += factor · values */
export function addScaled(target: Vector, factor: number, values: Vector): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * values[i];
}

export function largestMagnitude(values: Vector): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, Math.abs(values[i]));
  return largest;
}

/** a + factor · b, in the type of `a`. */
export function combined<V extends Vector>(a: V, factor: number, b: Vector): V {
  const result = a.slice() as V;
  addScaled(result, factor, b);
  return result;
}

/** In its place, `values` times `factors`, which repeat for each channel. */
export function timesEach(values: Float64Array, factors: Vector): Float64Array {
  for (let start = 0; start < values.length; start += factors.length)
    for (let i = 0; i < factors.length; i++) values[start + i] *= factors[i];
  return values;
}

export function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** The value below which `share` of them lie, and NaN of none. */
export function quantile(values: ArrayLike<number>, share: number): number {
  return Float64Array.from(values).sort()[Math.floor(share * values.length)] ?? NaN;
}

/** The upper one of an even count. */
export const median = (values: ArrayLike<number>): number => quantile(values, 0.5);

/** Up to `most` indices below `length`, at even steps from 0. */
export function spreadOver(length: number, most: number): number[] {
  const count = Math.min(length, most);
  return Array.from({ length: count }, (_, i) => Math.floor((i * length) / count));
}

/** The root mean square with each value weighted by its energy, so that zeros do not count. */
export function typicalMagnitude(values: Vector): number {
  let [second, fourth] = [0, 0];
  for (let i = 0; i < values.length; i++) {
    const square = values[i] * values[i];
    second += square;
    fourth += square * square;
  }
  return second && Math.sqrt(fourth / second);
}

export const rootMeanSquare = (values: number[]): number =>
  Math.hypot(...values) / Math.sqrt(values.length);
