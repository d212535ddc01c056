// Complex vectors, [index, re/im].
import type { Complex } from './complex.js';
import type { Vector } from './vectors.js';

/** Σ a conj(b) */
export function innerProduct(a: Vector, b: Vector): Complex {
  let re = 0;
  let im = 0;
  for (let i = 0; i < a.length; i += 2) {
    re += a[i] * b[i] + a[i + 1] * b[i + 1];
    im += a[i + 1] * b[i] - a[i] * b[i + 1];
  }
  return [re, im];
}

/** y += (re + i·im) x */
export function addMultiple(y: Vector, re: number, im: number, x: Vector): void {
  for (let i = 0; i < x.length; i += 2) {
    y[i] += re * x[i] - im * x[i + 1];
    y[i + 1] += re * x[i + 1] + im * x[i];
  }
}

export function conjugateInPlace(values: Vector): void {
  for (let i = 1; i < values.length; i += 2) values[i] = -values[i];
}

export function multiplyInPlace<V extends Vector>(values: V, [re, im]: Complex): V {
  for (let i = 0; i < values.length; i += 2) {
    const old = values[i];
    values[i] = re * old - im * values[i + 1];
    values[i + 1] = re * values[i + 1] + im * old;
  }
  return values;
}

/** Entry by entry, with `b` conjugated if `sign` is −1. */
export function multiplyEach<V extends Vector>(out: V, a: Vector, b: Vector, sign = 1): V {
  for (let i = 0; i < a.length; i += 2) {
    out[i] = a[i] * b[i] - sign * a[i + 1] * b[i + 1];
    out[i + 1] = sign * a[i] * b[i + 1] + a[i + 1] * b[i];
  }
  return out;
}

/** Entry by entry. */
export const products = (a: Vector, b: Vector): Float32Array =>
  multiplyEach(new Float32Array(a.length), a, b);

/** Entry by entry; zero where `a` is. */
export function quotients(a: Vector, b: Vector): Float32Array {
  const result = new Float32Array(a.length);
  for (let i = 0; i < a.length; i += 2) {
    if (a[i] === 0 && a[i + 1] === 0) continue;
    const square = b[i] ** 2 + b[i + 1] ** 2;
    result[i] = (a[i] * b[i] + a[i + 1] * b[i + 1]) / square;
    result[i + 1] = (a[i + 1] * b[i] - a[i] * b[i + 1]) / square;
  }
  return result;
}

export const magnitudes = (values: Vector): Float64Array =>
  new Float64Array(values.length / 2).map((_, i) => Math.hypot(values[2 * i], values[2 * i + 1]));

export function conjugated<V extends Vector>(values: V): V {
  const result = values.slice() as V;
  conjugateInPlace(result);
  return result;
}

/** Σ weight · |value|² */
export function weightedEnergy(values: Vector, weights: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += weights[i >> 1] * values[i] ** 2;
  return sum;
}
