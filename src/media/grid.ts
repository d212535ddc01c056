// What the families share. Images are [y, x] on the nodes −0.5 + i / (size − 1).
import { DEFAULT_SIZE } from '../core/geometry.js';
import type { Random } from '../core/random.js';
import type { Point } from '../core/types.js';
import { largestMagnitude } from '../numerics/vectors.js';

/** Draws one sample, taking all its chance from `random`. With `offGrid`, nothing snaps to the nodes. */
export type Family = (size: number, random: Random, offGrid?: boolean) => Float32Array;

export const SUPPORT_RADIUS = 0.48;

export function nodePosition(index: number, size: number): number {
  return index / (size - 1) - 0.5;
}

/** A length given in pixels at size 80, in pixels at `size`. */
export function scalePixels(pixels: number, size: number): number {
  return (pixels * size) / DEFAULT_SIZE;
}

/** Uniform by area. */
export function pointInDisc(radius: number, random: Random): Point {
  const distance = radius * Math.sqrt(random.uniform());
  const angle = random.uniform(0, 2 * Math.PI);
  return [distance * Math.cos(angle), distance * Math.sin(angle)];
}

/** Multiplies each node by a function of its squared distance from the centre. */
export function multiplyRadially(
  image: Float32Array,
  size: number,
  factor: (radiusSquared: number) => number,
): void {
  for (let y = 0; y < size; y++) {
    for (let x = 0; x < size; x++) {
      if (image[y * size + x] === 0) continue;
      const weight = factor(nodePosition(x, size) ** 2 + nodePosition(y, size) ** 2);
      // Assigning rather than multiplying keeps −0 out of the image.
      image[y * size + x] = weight === 0 ? 0 : image[y * size + x] * weight;
    }
  }
}

/** W(r), which takes a medium smoothly to zero at the support's edge. */
export function smoothWindow(radiusSquared: number): number {
  const margin = SUPPORT_RADIUS ** 2 - radiusSquared;
  return margin > 0 ? Math.exp(-0.005 / margin) : 0;
}

/** Rises smoothly from 0 to 1 as `depth` does, and is constant outside. */
export function smoothStep(depth: number): number {
  const within = Math.max(0, Math.min(1, depth));
  return within * within * (3 - 2 * within);
}

export function multiply(image: Float32Array, factor: number): void {
  for (let i = 0; i < image.length; i++) if (image[i] !== 0) image[i] *= factor;
}

export function scaleToPeak(image: Float32Array, peak: number): void {
  multiply(image, peak / largestMagnitude(image));
}

/** Convolves along x and transposes, so two passes blur both axes. Outside the image is zero. */
function convolveRows(image: Float32Array, size: number, taps: number[]): Float32Array {
  const reach = (taps.length - 1) / 2;
  const result = new Float32Array(image.length);
  for (let y = 0; y < size; y++) {
    for (let x = 0; x < size; x++) {
      const last = Math.min(size - 1, x + reach);
      let sum = 0;
      for (let i = Math.max(0, x - reach); i <= last; i++) {
        sum += taps[i - x + reach] * image[y * size + i];
      }
      result[x * size + y] = sum;
    }
  }
  return result;
}

/** `sigma` is in pixels. */
export function gaussianBlur(image: Float32Array, size: number, sigma: number): Float32Array {
  const reach = Math.ceil(4 * sigma);
  const bell = Array.from({ length: 2 * reach + 1 }, (_, i) =>
    Math.exp(-0.5 * ((i - reach) / sigma) ** 2),
  );
  const total = bell.reduce((sum, value) => sum + value);
  const taps = bell.map((value) => value / total);
  return convolveRows(convolveRows(image, size, taps), size, taps);
}
