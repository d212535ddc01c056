// Products of wave fields, each set stored [field, node, re/im] with both counts padded to 4.
// A complex product is a real one whose right factor holds the rows z and i·z in turn.
import { madd } from '../linalg/simd';
import { multiplyStrip } from './gemm';

/** Nodes to a strip of `pairFields`: 8 kB, which stays in the first-level cache. */
const NODE_BLOCK = 128;


@inline
function timesI(z: v128): v128 {
  return f32x4.mul(f32x4.shuffle(z, z, 1, 0, 3, 2), f32x4(-1, 1, -1, 1));
}

/** Two complex products. */
@inline
function times(a: v128, b: v128): v128 {
  const real = f32x4.mul(f32x4.shuffle(a, a, 0, 0, 2, 2), b);
  return madd(f32x4.shuffle(a, a, 1, 1, 3, 3), timesI(b), real);
}


@inline
function storeWithTurn(strip: usize, low: v128, high: v128): void {
  v128.store(strip, low);
  v128.store(strip, high, 16);
  v128.store(strip, timesI(low), 32);
  v128.store(strip, timesI(high), 48);
}

/**
 * out[l, r] += Σ_node left[l, node] · density[node] · right[r, node]; `strip` holds 8 kB.
 * `lowerOnly` leaves out the tiles above the diagonal.
 */
export function pairFields(
  left: usize,
  density: usize,
  right: usize,
  out: usize,
  strip: usize,
  leftCount: i32,
  rightCount: i32,
  nodes: i32,
  lowerOnly: bool,
): void {
  const stride = <usize>nodes * 8;
  const outStride = <usize>rightCount * 8;
  for (let first = 0; first < nodes; first += NODE_BLOCK) {
    const block = min(NODE_BLOCK, nodes - first);
    const start = <usize>first * 8;
    for (let r: usize = 0; r < <usize>rightCount; r += 4) {
      for (let offset: usize = 0; offset < <usize>block * 8; offset += 16) {
        const from = right + r * stride + start + offset;
        const weight = v128.load(density + start + offset);
        const q0 = times(weight, v128.load(from));
        const q1 = times(weight, v128.load(from + stride));
        const q2 = times(weight, v128.load(from + 2 * stride));
        const q3 = times(weight, v128.load(from + 3 * stride));
        const to = strip + offset * 8;
        storeWithTurn(to, i64x2.shuffle(q0, q1, 0, 2), i64x2.shuffle(q2, q3, 0, 2));
        storeWithTurn(to + 64, i64x2.shuffle(q0, q1, 1, 3), i64x2.shuffle(q2, q3, 1, 3));
      }
      const top: usize = lowerOnly ? r : 0;
      const rows = leftCount - <i32>top;
      const tile = out + top * outStride + r * 8;
      multiplyStrip(left + top * stride + start, stride, strip, tile, outStride, rows, 2 * block);
    }
  }
}

/**
 * out[m, node] += Σ_f weights[m, f] · fields[f, node]; `strip` holds 64 bytes a field. `triangular`
 * promises that the weights are zero where f > m.
 */
export function mixFields(
  weights: usize,
  fields: usize,
  out: usize,
  strip: usize,
  mixCount: i32,
  fieldCount: i32,
  nodes: i32,
  triangular: bool,
): void {
  const stride = <usize>nodes * 8;
  const weightStride = <usize>fieldCount * 8;
  for (let offset: usize = 0; offset < stride; offset += 32) {
    for (let f: usize = 0; f < <usize>fieldCount; f++) {
      const from = fields + f * stride + offset;
      storeWithTurn(strip + f * 64, v128.load(from), v128.load(from, 16));
    }
    for (let m: usize = 0; m < <usize>mixCount; m += 4) {
      const depth = 2 * (triangular ? <i32>m + 4 : fieldCount);
      const tile = out + m * stride + offset;
      multiplyStrip(weights + m * weightStride, weightStride, strip, tile, stride, 4, depth);
    }
  }
}

/** out[node] += Σ_f left[f, node] · right[f, node] */
export function correlateFields(
  left: usize,
  right: usize,
  out: usize,
  count: i32,
  nodes: i32,
): void {
  const stride = <usize>nodes * 8;
  for (let f = 0; f < count; f++, left += stride, right += stride) {
    for (let offset: usize = 0; offset < stride; offset += 16) {
      const product = times(v128.load(left + offset), v128.load(right + offset));
      v128.store(out + offset, f32x4.add(v128.load(out + offset), product));
    }
  }
}
