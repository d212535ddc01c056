// One sweep of Jacobi rotations. Each turns by at most 45°, so the vectors of a slowly changing
// eigenbasis keep their order.
import { madd, nmadd } from '../linalg/simd';

function rotateRows(bytes: usize, first: usize, second: usize, cosine: f32, sine: f32): void {
  const c = f32x4.splat(cosine),
    s = f32x4.splat(sine);
  for (let i: usize = 0; i < bytes; i += 16) {
    const x = v128.load(first + i),
      y = v128.load(second + i);
    v128.store(first + i, nmadd(s, y, f32x4.mul(c, x)));
    v128.store(second + i, madd(s, x, f32x4.mul(c, y)));
  }
}

/**
 * Brings a positive semi-definite n × n `matrix` nearer to diagonal, and turns the rows of `basis`
 * with it. `stride` (floats, a multiple of four) is that of both. Pairs whose correlation is below
 * `threshold` are left alone.
 */
export function jacobiSweep(
  n: usize,
  stride: usize,
  matrix: usize,
  basis: usize,
  threshold: f32,
): void {
  const row: usize = 4 * stride;
  for (let i: usize = 0; i < n; i++) {
    for (let j = i + 1; j < n; j++) {
      const rowI = matrix + i * row,
        rowJ = matrix + j * row;
      const ii: f64 = load<f32>(rowI + 4 * i),
        jj: f64 = load<f32>(rowJ + 4 * j);
      const ij: f64 = load<f32>(rowI + 4 * j);
      if (ij * ij <= threshold * threshold * abs(ii * jj)) continue;
      const ratio = (jj - ii) / (2 * ij);
      const tangent = copysign(1.0, ratio) / (abs(ratio) + sqrt(1 + ratio * ratio));
      const cosine = 1 / sqrt(1 + tangent * tangent);
      rotateRows(row, rowI, rowJ, <f32>cosine, <f32>(tangent * cosine));
      rotateRows(row, basis + i * row, basis + j * row, <f32>cosine, <f32>(tangent * cosine));
      store<f32>(rowI + 4 * i, <f32>(ii - tangent * ij));
      store<f32>(rowJ + 4 * j, <f32>(jj + tangent * ij));
      store<f32>(rowI + 4 * j, 0);
      store<f32>(rowJ + 4 * i, 0);
      for (let k: usize = 0; k < n; k++) {
        store<f32>(matrix + k * row + 4 * i, load<f32>(rowI + 4 * k));
        store<f32>(matrix + k * row + 4 * j, load<f32>(rowJ + 4 * k));
      }
    }
  }
}
