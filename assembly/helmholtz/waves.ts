// Moves waves into and out of the solver's rows, where each node holds all of them side by side.
import { loadVector, storeVector, VECTOR } from '../linalg/simd';
import { multiplyAdd } from './lanes';
import { Front, Grid, potentialAt, word } from './layout';

/**
 * Writes `width` bytes of f(x)·g(y) + p(x)·q(y) to the rows of the pivots that have a potential.
 * `tables` is [padded coordinate, (f, p, g, q), width].
 */
export function writeSeparable<T>(
  front: Front,
  rows: usize,
  bytes: usize,
  grid: Grid,
  left: u32,
  bottom: u32,
  tables: usize,
  width: usize,
): void {
  for (let k: usize = 0; k < front.pivots; k++, rows += 2 * bytes) {
    const x = left + word(front.nodes, 2 * k);
    const y = bottom + word(front.nodes, 2 * k + 1);
    const potential = potentialAt(grid, x, y);
    if (load<f64>(potential) == 0 && load<f64>(potential, 8) == 0) continue;
    const alongX = tables + 4 * width * x;
    const alongY = tables + 4 * width * y + 2 * width;
    for (let j: usize = 0; j < width; j += VECTOR) {
      const first = v128.mul<T>(loadVector(alongX + j), loadVector(alongY + j));
      storeVector(
        rows + j,
        multiplyAdd<T>(loadVector(alongX + width + j), loadVector(alongY + width + j), first),
      );
    }
  }
}


@inline
export function storeFour<T>(to: usize, values: v128): void {
  if (sizeof<T>() == 4) {
    v128.store(to, values);
  } else {
    v128.store(to, f64x2.promote_low_f32x4(values));
    v128.store(to, f64x2.promote_low_f32x4(f32x4.shuffle(values, values, 2, 3, 2, 3)), 16);
  }
}


@inline
export function loadFour<T>(from: usize): v128 {
  if (sizeof<T>() == 4) return v128.load(from);
  const low = f32x4.demote_f64x2_zero(v128.load(from));
  return f32x4.shuffle(low, f32x4.demote_f64x2_zero(v128.load(from, 16)), 0, 1, 4, 5);
}

/** One node's values in two fields that lie `stride` apart. */
@inline
function loadTwo(from: usize, stride: usize): v128 {
  return v128.load64_lane(from + stride, v128.load64_zero(from), 1);
}


@inline
function addTwo(to: usize, stride: usize, values: v128): void {
  const sum = f32x4.add(loadTwo(to, stride), values);
  v128.store64_lane(to, sum, 0);
  v128.store64_lane(to + stride, sum, 1);
}

/** Copies eight `fields`, f32 [wave, node, re/im], to the first columns of the rows that `places` i32 [node] names. */
export function fieldsToRows<T>(
  fields: usize,
  nodes: usize,
  places: usize,
  rows: usize,
  bytes: usize,
): void {
  const stride: usize = 8 * nodes;
  for (let node: usize = 0; node < nodes; node++) {
    const row = rows + 2 * bytes * word(places, node);
    for (let wave: usize = 0; wave < 8; wave += 4) {
      const from = fields + wave * stride + 8 * node;
      const low = loadTwo(from, stride);
      const high = loadTwo(from + 2 * stride, stride);
      storeFour<T>(row + wave * sizeof<T>(), f32x4.shuffle(low, high, 0, 2, 4, 6));
      storeFour<T>(row + wave * sizeof<T>() + bytes, f32x4.shuffle(low, high, 1, 3, 5, 7));
    }
  }
}

/** The way back from `fieldsToRows`, adding to what `fields` holds. */
export function addRowsToFields<T>(
  fields: usize,
  nodes: usize,
  places: usize,
  rows: usize,
  bytes: usize,
): void {
  const stride: usize = 8 * nodes;
  for (let node: usize = 0; node < nodes; node++) {
    const row = rows + 2 * bytes * word(places, node);
    for (let wave: usize = 0; wave < 8; wave += 4) {
      const to = fields + wave * stride + 8 * node;
      const re = loadFour<T>(row + wave * sizeof<T>());
      const im = loadFour<T>(row + wave * sizeof<T>() + bytes);
      addTwo(to, stride, f32x4.shuffle(re, im, 0, 4, 1, 5));
      addTwo(to + 2 * stride, stride, f32x4.shuffle(re, im, 2, 6, 3, 7));
    }
  }
}
