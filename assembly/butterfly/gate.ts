// The non-linear step of the switch ResNet, on `rows` rows of `side` elements with a gate each.
// The rows make square matrices, of which only blocks of side `block` on and above the diagonal are used.
import { loadVector, madd, storeVector, sumLanes, VECTOR } from '../linalg/simd';
import { ELEMENT, fourLanes, pitchOf } from './lanes';


@inline
function skipped(row: usize, side: usize, block: usize): usize {
  return ((row % side) / block) * block * ELEMENT;
}

/** y = x + gate · relu(branch) */
export function addGated(
  y: usize,
  x: usize,
  branch: usize,
  gates: usize,
  rows: usize,
  side: usize,
  block: usize,
): void {
  const zero = f32x4.splat(0);
  for (let row: usize = 0; row < rows; row++) {
    const gate = v128.load32_splat(gates + 4 * row);
    const start = row * pitchOf(side);
    for (let at = start + skipped(row, side, block); at < start + side * ELEMENT; at += VECTOR) {
      storeVector(
        y + at,
        madd(f32x4.pmax(loadVector(branch + at), zero), gate, loadVector(x + at)),
      );
    }
  }
}

/** Sets `dBranch` and adds to `dGates`. The gradient of x is `dy` itself. */
export function addGatedGradient(
  dBranch: usize,
  dGates: usize,
  dy: usize,
  branch: usize,
  gates: usize,
  rows: usize,
  side: usize,
  block: usize,
): void {
  const zero = f32x4.splat(0);
  for (let row: usize = 0; row < rows; row++) {
    const gate = v128.load32_splat(gates + 4 * row);
    const start = row * pitchOf(side);
    let sum = zero;
    for (let at = start + skipped(row, side, block); at < start + side * ELEMENT; at += VECTOR) {
      const value = loadVector(branch + at);
      const passed = v128.and(loadVector(dy + at), f32x4.gt(value, zero));
      sum = madd(passed, value, sum);
      storeVector(dBranch + at, f32x4.mul(passed, gate));
    }
    store<f32>(dGates + 4 * row, load<f32>(dGates + 4 * row) + sumLanes(fourLanes(sum, 0)));
  }
}
