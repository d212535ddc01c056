// Writes incident waves to the rows of all size × size nodes. `places` i32 [y, x] names each node's
// row, which has a real and an imaginary plane of `columns` values.
import { madd, nmadd } from '../linalg/simd';
import { word } from './layout';
import { storeFour } from './waves';

/** Stores (a + ib)(c + id). */
@inline
function storeProduct<T>(to: usize, imag: usize, a: v128, b: v128, c: v128, d: v128): void {
  storeFour<T>(to, nmadd(b, d, f32x4.mul(a, c)));
  storeFour<T>(to + imag, madd(b, c, f32x4.mul(a, d)));
}

/** Each wave is a product of complex `factors`, f32 [x/y, coordinate, re/im, column]. */
export function writePlaneWaves<T>(
  rows: usize,
  columns: usize,
  places: usize,
  size: usize,
  factors: usize,
): void {
  const bytes = columns * sizeof<T>();
  const plane: usize = 4 * columns;
  for (let y: usize = 0; y < size; y++) {
    for (let x: usize = 0; x < size; x++) {
      const row = rows + 2 * bytes * word(places, y * size + x);
      for (let j: usize = 0; j < columns; j += 4) {
        const alongX = factors + 2 * plane * x + 4 * j;
        const alongY = factors + 2 * plane * (size + y) + 4 * j;
        storeProduct<T>(
          row + j * sizeof<T>(),
          bytes,
          v128.load(alongX),
          v128.load(alongX + plane),
          v128.load(alongY),
          v128.load(alongY + plane),
        );
      }
    }
  }
}

/** Four cubics, each given by the address of its coefficients, at the four values of `t`. */
@inline
function cubics(p0: usize, p1: usize, p2: usize, p3: usize, t: v128): v128 {
  const a = v128.load(p0),
    b = v128.load(p1),
    c = v128.load(p2),
    d = v128.load(p3);
  const lowAB = f32x4.shuffle(a, b, 0, 4, 1, 5),
    lowCD = f32x4.shuffle(c, d, 0, 4, 1, 5);
  const highAB = f32x4.shuffle(a, b, 2, 6, 3, 7),
    highCD = f32x4.shuffle(c, d, 2, 6, 3, 7);
  let sum = madd(i64x2.shuffle(highAB, highCD, 1, 3), t, i64x2.shuffle(highAB, highCD, 0, 2));
  sum = madd(sum, t, i64x2.shuffle(lowAB, lowCD, 1, 3));
  return madd(sum, t, i64x2.shuffle(lowAB, lowCD, 0, 2));
}

/**
 * Each wave is an amplitude times a function of the distance to a point, which `table`, f32 [knot,
 * re/im, power], holds as cubics. `sources` is f32 [column / 4, 7, 4]: the point's x, y and distance
 * from the grid's centre, all in knots; the fraction and the whole part of that distance's place in the
 * table; and the amplitude. Distances count from the centre's, which keeps float32 enough for far points.
 */
export function writeLineWaves<T>(
  rows: usize,
  columns: usize,
  places: usize,
  size: usize,
  sources: usize,
  table: usize,
  knotsPerCell: f32,
): void {
  const bytes = columns * sizeof<T>();
  const middle = <f32>(size - 1) / 2;
  for (let node: usize = 0; node < size * size; node++) {
    const x = f32x4.splat((<f32>(node % size) - middle) * knotsPerCell);
    const y = f32x4.splat((<f32>(node / size) - middle) * knotsPerCell);
    const row = rows + 2 * bytes * word(places, node);
    for (let j: usize = 0, source = sources; j < columns; j += 4, source += 112) {
      const px = v128.load(source),
        py = v128.load(source, 16);
      const dx = f32x4.sub(x, px),
        dy = f32x4.sub(y, py);
      const distance = f32x4.sqrt(madd(dx, dx, f32x4.mul(dy, dy)));
      const squares = madd(x, f32x4.sub(dx, px), f32x4.mul(y, f32x4.sub(dy, py)));
      const further = f32x4.div(squares, f32x4.add(distance, v128.load(source, 32)));
      const place = f32x4.add(further, v128.load(source, 48));
      const whole = f32x4.floor(place);
      const t = f32x4.sub(place, whole);
      const knots = i32x4.shl(i32x4.trunc_sat_f32x4_s(f32x4.add(whole, v128.load(source, 64))), 5);
      const p0 = table + i32x4.extract_lane(knots, 0),
        p1 = table + i32x4.extract_lane(knots, 1);
      const p2 = table + i32x4.extract_lane(knots, 2),
        p3 = table + i32x4.extract_lane(knots, 3);
      const re = cubics(p0, p1, p2, p3, t);
      const im = cubics(p0 + 16, p1 + 16, p2 + 16, p3 + 16, t);
      storeProduct<T>(
        row + j * sizeof<T>(),
        bytes,
        re,
        im,
        v128.load(source, 80),
        v128.load(source, 96),
      );
    }
  }
}
