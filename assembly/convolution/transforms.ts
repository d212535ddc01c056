// The one-dimensional transforms of Winograd's F(4, 3), y = Aᵀ[(G g) ⊙ (Bᵀ x)], and their transposes.
// Each maps vectors of channels, `fromStep` apart, to vectors `toStep` apart. Unless `whole`, they have four lanes.
import { loadVector, madd, nmadd, storeVector } from '../linalg/simd';


@inline
function at(whole: bool, row: usize, step: usize, index: usize): v128 {
  return loadVector(row + index * step, whole);
}


@inline
function rectified(
  whole: bool,
  row: usize,
  step: usize,
  index: usize,
  floor: v128,
  rectify: bool,
): v128 {
  return rectify ? f32x4.pmax(at(whole, row, step, index), floor) : at(whole, row, step, index);
}

/** Bᵀ: 6 → 6. With `rectify`, inputs are first raised to each channel's floor. */
@inline
export function spreadInput(
  whole: bool,
  from: usize,
  fromStep: usize,
  to: usize,
  toStep: usize,
  rectify: bool,
  floors: usize,
): void {
  const two = f32x4.splat(2),
    four = f32x4.splat(4);
  const floor = rectify ? loadVector(floors, whole) : two;
  const x0 = rectified(whole, from, fromStep, 0, floor, rectify),
    x1 = rectified(whole, from, fromStep, 1, floor, rectify);
  const x2 = rectified(whole, from, fromStep, 2, floor, rectify),
    x3 = rectified(whole, from, fromStep, 3, floor, rectify);
  const x4 = rectified(whole, from, fromStep, 4, floor, rectify),
    x5 = rectified(whole, from, fromStep, 5, floor, rectify);
  const even = nmadd(four, x2, x4),
    odd = nmadd(four, x1, x3);
  const evenStep = f32x4.sub(x4, x2),
    oddStep = f32x4.sub(x3, x1);
  storeVector(to, madd(four, f32x4.sub(x0, x2), evenStep), whole);
  storeVector(to + toStep, f32x4.add(even, odd), whole);
  storeVector(to + 2 * toStep, f32x4.sub(even, odd), whole);
  storeVector(to + 3 * toStep, madd(two, oddStep, evenStep), whole);
  storeVector(to + 4 * toStep, nmadd(two, oddStep, evenStep), whole);
  storeVector(to + 5 * toStep, nmadd(four, oddStep, f32x4.sub(x5, x3)), whole);
}


@inline
function emitGradient(
  whole: bool,
  target: usize,
  value: v128,
  finish: bool,
  toInput: usize,
  floor: v128,
): void {
  if (finish) {
    const active = f32x4.gt(loadVector(target + toInput, whole), floor);
    value = f32x4.add(loadVector(target, whole), v128.and(value, active));
  }
  storeVector(target, value, whole);
}

/** B: 6 → 6. With `finish`, it adds to `to` where the input, `toInput` bytes on, is above its floor. */
@inline
export function gatherInputGradient(
  whole: bool,
  from: usize,
  fromStep: usize,
  to: usize,
  toStep: usize,
  finish: bool,
  toInput: usize,
  floors: usize,
): void {
  const two = f32x4.splat(2),
    four = f32x4.splat(4);
  const floor = finish ? loadVector(floors, whole) : two;
  const v0 = at(whole, from, fromStep, 0),
    v1 = at(whole, from, fromStep, 1),
    v2 = at(whole, from, fromStep, 2);
  const v3 = at(whole, from, fromStep, 3),
    v4 = at(whole, from, fromStep, 4),
    v5 = at(whole, from, fromStep, 5);
  const even = f32x4.add(v1, v2),
    odd = f32x4.sub(v1, v2);
  const evenStep = f32x4.add(f32x4.add(v3, v4), v0);
  const oddStep = nmadd(four, v5, f32x4.mul(two, f32x4.sub(v3, v4)));
  emitGradient(whole, to, f32x4.mul(four, v0), finish, toInput, floor);
  emitGradient(whole, to + toStep, f32x4.neg(madd(four, odd, oddStep)), finish, toInput, floor);
  emitGradient(
    whole,
    to + 2 * toStep,
    f32x4.neg(madd(four, f32x4.add(even, v0), evenStep)),
    finish,
    toInput,
    floor,
  );
  emitGradient(
    whole,
    to + 3 * toStep,
    f32x4.sub(f32x4.add(odd, oddStep), v5),
    finish,
    toInput,
    floor,
  );
  emitGradient(whole, to + 4 * toStep, f32x4.add(even, evenStep), finish, toInput, floor);
  emitGradient(whole, to + 5 * toStep, v5, finish, toInput, floor);
}


@inline
function emitOutput(
  whole: bool,
  target: usize,
  value: v128,
  withAddend: bool,
  toAddend: usize,
): void {
  storeVector(
    target,
    withAddend ? f32x4.add(value, loadVector(target + toAddend, whole)) : value,
    whole,
  );
}

/** Aᵀ: 6 → 4. With `withAddend`, the values `toAddend` bytes on from `to` are added. */
@inline
export function gatherOutput(
  whole: bool,
  from: usize,
  fromStep: usize,
  to: usize,
  toStep: usize,
  withAddend: bool,
  toAddend: usize,
): void {
  const two = f32x4.splat(2),
    four = f32x4.splat(4),
    eight = f32x4.splat(8);
  const m1 = at(whole, from, fromStep, 1),
    m2 = at(whole, from, fromStep, 2);
  const m3 = at(whole, from, fromStep, 3),
    m4 = at(whole, from, fromStep, 4);
  const even = f32x4.add(m1, m2),
    odd = f32x4.sub(m1, m2);
  const wideEven = f32x4.add(m3, m4),
    wideOdd = f32x4.sub(m3, m4);
  emitOutput(
    whole,
    to,
    f32x4.add(f32x4.add(even, wideEven), at(whole, from, fromStep, 0)),
    withAddend,
    toAddend,
  );
  emitOutput(whole, to + toStep, madd(two, wideOdd, odd), withAddend, toAddend);
  emitOutput(whole, to + 2 * toStep, madd(four, wideEven, even), withAddend, toAddend);
  emitOutput(
    whole,
    to + 3 * toStep,
    f32x4.add(madd(eight, wideOdd, odd), at(whole, from, fromStep, 5)),
    withAddend,
    toAddend,
  );
}

/** A: 4 → 6 */
@inline
export function spreadOutputGradient(
  whole: bool,
  from: usize,
  fromStep: usize,
  to: usize,
  toStep: usize,
): void {
  const two = f32x4.splat(2),
    four = f32x4.splat(4);
  const y0 = at(whole, from, fromStep, 0),
    y1 = at(whole, from, fromStep, 1);
  const y2 = at(whole, from, fromStep, 2),
    y3 = at(whole, from, fromStep, 3);
  const even = f32x4.add(y0, y2),
    odd = f32x4.add(y1, y3);
  const wideEven = madd(four, y2, y0),
    wideOdd = madd(four, y3, y1);
  storeVector(to, y0, whole);
  storeVector(to + toStep, f32x4.add(even, odd), whole);
  storeVector(to + 2 * toStep, f32x4.sub(even, odd), whole);
  storeVector(to + 3 * toStep, madd(two, wideOdd, wideEven), whole);
  storeVector(to + 4 * toStep, nmadd(two, wideOdd, wideEven), whole);
  storeVector(to + 5 * toStep, y3, whole);
}

/** G: 3 → 6 */
@inline
export function spreadKernel(
  whole: bool,
  from: usize,
  fromStep: usize,
  to: usize,
  toStep: usize,
): void {
  const quarter = f32x4.splat(0.25),
    half = f32x4.splat(0.5),
    sixth = f32x4.splat(<f32>(1.0 / 6));
  const g0 = at(whole, from, fromStep, 0),
    g1 = at(whole, from, fromStep, 1),
    g2 = at(whole, from, fromStep, 2);
  const even = f32x4.neg(f32x4.add(g0, g2)),
    wideEven = madd(quarter, g0, g2);
  storeVector(to, f32x4.mul(quarter, g0), whole);
  storeVector(to + toStep, f32x4.mul(sixth, f32x4.sub(even, g1)), whole);
  storeVector(to + 2 * toStep, f32x4.mul(sixth, f32x4.add(even, g1)), whole);
  storeVector(to + 3 * toStep, f32x4.mul(sixth, madd(half, g1, wideEven)), whole);
  storeVector(to + 4 * toStep, f32x4.mul(sixth, nmadd(half, g1, wideEven)), whole);
  storeVector(to + 5 * toStep, g2, whole);
}

/** Gᵀ: 6 → 3 */
@inline
export function gatherKernelGradient(
  whole: bool,
  from: usize,
  fromStep: usize,
  to: usize,
  toStep: usize,
): void {
  const quarter = f32x4.splat(0.25),
    half = f32x4.splat(0.5),
    sixth = f32x4.splat(<f32>(1.0 / 6));
  const u1 = at(whole, from, fromStep, 1),
    u2 = at(whole, from, fromStep, 2);
  const u3 = at(whole, from, fromStep, 3),
    u4 = at(whole, from, fromStep, 4);
  const even = f32x4.mul(sixth, f32x4.add(u1, u2)),
    wideEven = f32x4.mul(sixth, f32x4.add(u3, u4));
  storeVector(
    to,
    f32x4.sub(f32x4.mul(quarter, f32x4.add(at(whole, from, fromStep, 0), wideEven)), even),
    whole,
  );
  storeVector(
    to + toStep,
    f32x4.mul(sixth, madd(half, f32x4.sub(u3, u4), f32x4.sub(u2, u1))),
    whole,
  );
  storeVector(
    to + 2 * toStep,
    f32x4.add(f32x4.sub(wideEven, even), at(whole, from, fromStep, 5)),
    whole,
  );
}
