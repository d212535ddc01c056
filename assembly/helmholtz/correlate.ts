// The steps of a gradient that pass over the rows of all nodes.
import { multiplyAdd, multiplySubtract, sumLanes } from './lanes';
import { word } from './layout';

/** to += from, and from = 0. */
export function pourRows<T>(to: usize, from: usize, bytes: usize): void {
  for (let j: usize = 0; j < bytes; j += 16) {
    v128.store(to + j, v128.add<T>(v128.load(to + j), v128.load(from + j)));
    v128.store(from + j, i32x4.splat(0));
  }
}

/** out[node] = Σ_column left · right, as f64 [node, re/im], for the rows that `places` i32 [node] names. */
export function correlateRows<T>(
  left: usize,
  right: usize,
  bytes: usize,
  places: usize,
  nodes: usize,
  out: usize,
): void {
  for (let node: usize = 0; node < nodes; node++, out += 16) {
    const row: usize = 2 * bytes * word(places, node);
    let re = i32x4.splat(0),
      im = re,
      minus = re,
      cross = re;
    for (let j = row; j < row + bytes; j += 16) {
      const a = v128.load(left + j),
        b = v128.load(left + bytes + j);
      const c = v128.load(right + j),
        d = v128.load(right + bytes + j);
      re = multiplyAdd<T>(a, c, re);
      minus = multiplySubtract<T>(b, d, minus);
      im = multiplyAdd<T>(a, d, im);
      cross = multiplyAdd<T>(b, c, cross);
    }
    store<f64>(out, <f64>sumLanes<T>(v128.add<T>(re, minus)));
    store<f64>(out, <f64>sumLanes<T>(v128.add<T>(im, cross)), 8);
  }
}
