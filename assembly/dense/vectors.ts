// Element-wise steps of the optimizer. Vectors are padded with zeros to a multiple of four.
import { madd, sumLanes } from '../linalg/simd';

/** y = a·x + b·y */
export function combine(count: usize, a: f32, x: usize, b: f32, y: usize): void {
  const va = f32x4.splat(a),
    vb = f32x4.splat(b);
  for (let i: usize = 0; i < 4 * count; i += 16) {
    v128.store(y + i, madd(va, v128.load(x + i), f32x4.mul(vb, v128.load(y + i))));
  }
}

export function squaredNorm(count: usize, x: usize): f32 {
  let sum = f32x4.splat(0);
  for (let i: usize = 0; i < 4 * count; i += 16)
    sum = madd(v128.load(x + i), v128.load(x + i), sum);
  return sumLanes(sum);
}

/** Updates both moments from `gradient`, and overwrites it with Adam's direction, within ±limit. */
export function adamDirection(
  count: usize,
  gradient: usize,
  first: usize,
  second: usize,
  beta1: f32,
  beta2: f32,
  correction: f32,
  epsilon: f32,
  limit: f32,
): void {
  const keep1 = f32x4.splat(beta1),
    take1 = f32x4.splat(1 - beta1);
  const keep2 = f32x4.splat(beta2),
    take2 = f32x4.splat(1 - beta2);
  // Keeps the moments of dead units from decaying into denormals, which are slow.
  const tiny = f32x4.splat(1e-30);
  for (let i: usize = 0; i < 4 * count; i += 16) {
    const g = v128.load(gradient + i);
    const m = madd(keep1, v128.load(first + i), madd(take1, g, tiny));
    const v = madd(keep2, v128.load(second + i), madd(f32x4.mul(take2, g), g, tiny));
    v128.store(first + i, m);
    v128.store(second + i, v);
    const direction = f32x4.div(
      f32x4.mul(f32x4.splat(correction), m),
      f32x4.add(f32x4.sqrt(v), f32x4.splat(epsilon)),
    );
    v128.store(
      gradient + i,
      f32x4.pmin(f32x4.pmax(direction, f32x4.splat(-limit)), f32x4.splat(limit)),
    );
  }
}
