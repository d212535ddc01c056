// Exact symmetries of the grid, and noise, applied to a network's input and target.
import { createRandom, type Random } from '../core/random.js';
import type { Symmetry } from '../core/symmetry.js';

/** One of the eight, or of those that map the ring's angles onto themselves. */
export function drawSymmetry(random: Random, angles: number): Symmetry {
  const turns = [0, 1, 2, 3].filter((quarters) => (quarters * angles) % 4 === 0);
  return { flip: random.uniform() < 0.5, quarterTurns: turns[random.integer(0, turns.length - 1)] };
}

/** `planes` is [any, source, receiver]. */
export function transformData(
  planes: Float32Array,
  n: number,
  { flip, quarterTurns }: Symmetry,
  result = new Float32Array(planes.length),
): Float32Array {
  const origin = Int32Array.from(
    { length: n },
    (_, j) => ((flip ? -1 : 1) * (j - (quarterTurns * n) / 4) + n) % n,
  );
  for (let row = 0; row * n < planes.length; row++) {
    const from = (row - (row % n) + origin[row % n]) * n;
    for (let r = 0; r < n; r++) result[row * n + r] = planes[from + origin[r]];
  }
  return result;
}

const NORMAL_COUNT = 2 ** 16;
let normals: Float32Array | undefined;

/**
 * Adds noise of `level` times each frequency's norm, in place. Fresh normal draws would cost a third
 * of a training step, so it walks a table of them from a random start with a random stride.
 */
export function addTrainingNoise(
  input: Float32Array,
  frequencies: number,
  level: number,
  random: Random,
): void {
  if (!normals) {
    const source = createRandom('training noise');
    normals = Float32Array.from({ length: NORMAL_COUNT }, () => source.normal());
  }
  const length = input.length / frequencies;
  for (let start = 0; start < input.length; start += length) {
    let energy = 0;
    for (let i = start; i < start + length; i++) energy += input[i] * input[i];
    const deviation = level * Math.sqrt(energy / length);
    const stride = random.integer(0, NORMAL_COUNT - 1) | 1;
    for (let i = start, at = random.integer(0, NORMAL_COUNT - 1); i < start + length; i++) {
      input[i] += deviation * normals[(at = (at + stride) & (NORMAL_COUNT - 1))];
    }
  }
}
