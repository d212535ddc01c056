// The one-dimensional transforms of Winograd's F(4, 3), y = Aᵀ[(G g) ⊙ (Bᵀ x)], and their transposes.
// Each maps rows of `bytes` bytes of channels, `fromStep` apart, to rows `toStep` apart.
import { madd, nmadd } from '../linalg/simd';


@inline
function at(row: usize, step: usize, index: usize): v128 {
  return v128.load(row + index * step);
}


@inline
function rectified(row: usize, step: usize, index: usize, floor: v128, rectify: bool): v128 {
  return rectify ? f32x4.pmax(at(row, step, index), floor) : at(row, step, index);
}

/** Bᵀ: 6 → 6. With `rectify`, inputs are first raised to each channel's floor. */
@inline
export function spreadInput(
  bytes: usize,
  from: usize,
  fromStep: usize,
  to: usize,
  toStep: usize,
  rectify: bool,
  floors: usize,
): void {
  const two = f32x4.splat(2),
    four = f32x4.splat(4);
  for (let c: usize = 0; c < bytes; c += 16) {
    const source = from + c,
      target = to + c;
    const floor = rectify ? v128.load(floors + c) : two;
    const x0 = rectified(source, fromStep, 0, floor, rectify),
      x1 = rectified(source, fromStep, 1, floor, rectify);
    const x2 = rectified(source, fromStep, 2, floor, rectify),
      x3 = rectified(source, fromStep, 3, floor, rectify);
    const x4 = rectified(source, fromStep, 4, floor, rectify),
      x5 = rectified(source, fromStep, 5, floor, rectify);
    const even = nmadd(four, x2, x4),
      odd = nmadd(four, x1, x3);
    const evenStep = f32x4.sub(x4, x2),
      oddStep = f32x4.sub(x3, x1);
    v128.store(target, madd(four, f32x4.sub(x0, x2), evenStep));
    v128.store(target + toStep, f32x4.add(even, odd));
    v128.store(target + 2 * toStep, f32x4.sub(even, odd));
    v128.store(target + 3 * toStep, madd(two, oddStep, evenStep));
    v128.store(target + 4 * toStep, nmadd(two, oddStep, evenStep));
    v128.store(target + 5 * toStep, nmadd(four, oddStep, f32x4.sub(x5, x3)));
  }
}


@inline
function emitGradient(target: usize, value: v128, finish: bool, toInput: usize, floor: v128): void {
  if (finish) {
    const active = f32x4.gt(v128.load(target + toInput), floor);
    value = f32x4.add(v128.load(target), v128.and(value, active));
  }
  v128.store(target, value);
}

/** B: 6 → 6. With `finish`, it adds to `to` where the input, `toInput` bytes on, is above its floor. */
@inline
export function gatherInputGradient(
  bytes: usize,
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
  for (let c: usize = 0; c < bytes; c += 16) {
    const source = from + c,
      target = to + c;
    const floor = finish ? v128.load(floors + c) : two;
    const v0 = at(source, fromStep, 0),
      v1 = at(source, fromStep, 1),
      v2 = at(source, fromStep, 2);
    const v3 = at(source, fromStep, 3),
      v4 = at(source, fromStep, 4),
      v5 = at(source, fromStep, 5);
    const even = f32x4.add(v1, v2),
      odd = f32x4.sub(v1, v2);
    const evenStep = f32x4.add(f32x4.add(v3, v4), v0);
    const oddStep = nmadd(four, v5, f32x4.mul(two, f32x4.sub(v3, v4)));
    emitGradient(target, f32x4.mul(four, v0), finish, toInput, floor);
    emitGradient(target + toStep, f32x4.neg(madd(four, odd, oddStep)), finish, toInput, floor);
    emitGradient(
      target + 2 * toStep,
      f32x4.neg(madd(four, f32x4.add(even, v0), evenStep)),
      finish,
      toInput,
      floor,
    );
    emitGradient(
      target + 3 * toStep,
      f32x4.sub(f32x4.add(odd, oddStep), v5),
      finish,
      toInput,
      floor,
    );
    emitGradient(target + 4 * toStep, f32x4.add(even, evenStep), finish, toInput, floor);
    emitGradient(target + 5 * toStep, v5, finish, toInput, floor);
  }
}


@inline
function emitOutput(target: usize, value: v128, withAddend: bool, toAddend: usize): void {
  v128.store(target, withAddend ? f32x4.add(value, v128.load(target + toAddend)) : value);
}

/** Aᵀ: 6 → 4. With `withAddend`, the values `toAddend` bytes on from `to` are added. */
@inline
export function gatherOutput(
  bytes: usize,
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
  for (let c: usize = 0; c < bytes; c += 16) {
    const source = from + c,
      target = to + c;
    const m1 = at(source, fromStep, 1),
      m2 = at(source, fromStep, 2);
    const m3 = at(source, fromStep, 3),
      m4 = at(source, fromStep, 4);
    const even = f32x4.add(m1, m2),
      odd = f32x4.sub(m1, m2);
    const wideEven = f32x4.add(m3, m4),
      wideOdd = f32x4.sub(m3, m4);
    emitOutput(
      target,
      f32x4.add(f32x4.add(even, wideEven), at(source, fromStep, 0)),
      withAddend,
      toAddend,
    );
    emitOutput(target + toStep, madd(two, wideOdd, odd), withAddend, toAddend);
    emitOutput(target + 2 * toStep, madd(four, wideEven, even), withAddend, toAddend);
    emitOutput(
      target + 3 * toStep,
      f32x4.add(madd(eight, wideOdd, odd), at(source, fromStep, 5)),
      withAddend,
      toAddend,
    );
  }
}

/** A: 4 → 6 */
@inline
export function spreadOutputGradient(
  bytes: usize,
  from: usize,
  fromStep: usize,
  to: usize,
  toStep: usize,
): void {
  const two = f32x4.splat(2),
    four = f32x4.splat(4);
  for (let c: usize = 0; c < bytes; c += 16) {
    const source = from + c,
      target = to + c;
    const y0 = at(source, fromStep, 0),
      y1 = at(source, fromStep, 1);
    const y2 = at(source, fromStep, 2),
      y3 = at(source, fromStep, 3);
    const even = f32x4.add(y0, y2),
      odd = f32x4.add(y1, y3);
    const wideEven = madd(four, y2, y0),
      wideOdd = madd(four, y3, y1);
    v128.store(target, y0);
    v128.store(target + toStep, f32x4.add(even, odd));
    v128.store(target + 2 * toStep, f32x4.sub(even, odd));
    v128.store(target + 3 * toStep, madd(two, wideOdd, wideEven));
    v128.store(target + 4 * toStep, nmadd(two, wideOdd, wideEven));
    v128.store(target + 5 * toStep, y3);
  }
}

/** G: 3 → 6 */
export function spreadKernel(
  bytes: usize,
  from: usize,
  fromStep: usize,
  to: usize,
  toStep: usize,
): void {
  const quarter = f32x4.splat(0.25),
    half = f32x4.splat(0.5),
    sixth = f32x4.splat(<f32>(1.0 / 6));
  for (let c: usize = 0; c < bytes; c += 16) {
    const source = from + c,
      target = to + c;
    const g0 = at(source, fromStep, 0),
      g1 = at(source, fromStep, 1),
      g2 = at(source, fromStep, 2);
    const even = f32x4.neg(f32x4.add(g0, g2)),
      wideEven = madd(quarter, g0, g2);
    v128.store(target, f32x4.mul(quarter, g0));
    v128.store(target + toStep, f32x4.mul(sixth, f32x4.sub(even, g1)));
    v128.store(target + 2 * toStep, f32x4.mul(sixth, f32x4.add(even, g1)));
    v128.store(target + 3 * toStep, f32x4.mul(sixth, madd(half, g1, wideEven)));
    v128.store(target + 4 * toStep, f32x4.mul(sixth, nmadd(half, g1, wideEven)));
    v128.store(target + 5 * toStep, g2);
  }
}

/** Gᵀ: 6 → 3 */
export function gatherKernelGradient(
  bytes: usize,
  from: usize,
  fromStep: usize,
  to: usize,
  toStep: usize,
): void {
  const quarter = f32x4.splat(0.25),
    half = f32x4.splat(0.5),
    sixth = f32x4.splat(<f32>(1.0 / 6));
  for (let c: usize = 0; c < bytes; c += 16) {
    const source = from + c,
      target = to + c;
    const u1 = at(source, fromStep, 1),
      u2 = at(source, fromStep, 2);
    const u3 = at(source, fromStep, 3),
      u4 = at(source, fromStep, 4);
    const even = f32x4.mul(sixth, f32x4.add(u1, u2)),
      wideEven = f32x4.mul(sixth, f32x4.add(u3, u4));
    v128.store(
      target,
      f32x4.sub(f32x4.mul(quarter, f32x4.add(at(source, fromStep, 0), wideEven)), even),
    );
    v128.store(target + toStep, f32x4.mul(sixth, madd(half, f32x4.sub(u3, u4), f32x4.sub(u2, u1))));
    v128.store(target + 2 * toStep, f32x4.add(f32x4.sub(wideEven, even), at(source, fromStep, 5)));
  }
}
