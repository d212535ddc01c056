// Incident waves, computed afresh at each node, since storing them would take as much memory as the fields.
import { loadVector, madd, nmadd, storeVector, VECTOR } from '../linalg/simd';
import { word } from './layout';
import { storeFour } from './waves';

/** Waves on size × size nodes. A row has a real and an imaginary plane of `columns` values. */
@unmanaged
export class Incident {
  columns: u32;
  size: u32;
  /** Of plane waves, or 0. Each is a product of complex factors, f32 [x/y, coordinate, re/im, column]. */
  factors: usize;
  /**
   * Of line sources, f32 [column / 8, 7, 8]: the point's x, y and distance from the grid's centre, all in knots; the fraction and
   * the whole part of that distance's place in the table; and the amplitude. Distances count from the centre's, which keeps float32 enough for far points.
   */
  sources: usize;
  /** f32 [knot, re/im, power]: the wave by distance, as cubics. */
  table: usize;
  knotsPerCell: u32;
  /** 0, or i32 [y, x]: 0, or the address of a row in f32 that the table is too coarse to give. */
  exact: usize;
}

/** Stores (a + ib)(c + id). */
@inline
function storeProduct<T>(to: usize, imag: usize, a: v128, b: v128, c: v128, d: v128): void {
  storeFour<T>(to, nmadd(b, d, f32x4.mul(a, c)));
  storeFour<T>(to + imag, madd(b, c, f32x4.mul(a, d)));
}

function writePlaneWaves<T>(row: usize, waves: Incident, x: u32, y: u32): void {
  const columns: usize = waves.columns;
  const plane: usize = 4 * columns;
  const alongX = waves.factors + 2 * plane * x;
  const alongY = waves.factors + 2 * plane * (waves.size + y);
  for (let j: usize = 0; j < columns; j += 4) {
    storeProduct<T>(
      row + j * sizeof<T>(),
      columns * sizeof<T>(),
      v128.load(alongX + 4 * j),
      v128.load(alongX + 4 * j + plane),
      v128.load(alongY + 4 * j),
      v128.load(alongY + 4 * j + plane),
    );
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

/** For the column at byte `j` of a plane in float32. */
@inline
function sourceAt(sources: usize, j: usize): usize {
  return sources + 7 * (j & ~31) + (j & 31);
}

function writeLineWaves<T>(row: usize, waves: Incident, column: u32, line: u32): void {
  const columns: usize = waves.columns;
  const bytes = columns * sizeof<T>();
  const table = waves.table,
    sources = waves.sources;
  // Added to a number, it leaves the nearest whole one in the low bits, far sooner than a conversion would.
  const shifter = f32x4.splat(8388608);
  const middle = <f32>(waves.size - 1) / 2;
  const x = f32x4.splat((<f32>column - middle) * <f32>waves.knotsPerCell);
  const y = f32x4.splat((<f32>line - middle) * <f32>waves.knotsPerCell);
  // Each wave's place in the table waits at the ends of the row's planes. In one loop, the long chains would stall.
  const fractions = row + bytes - 4 * columns,
    knots = fractions + bytes;
  for (let j: usize = 0; j < 4 * columns; j += VECTOR) {
    const source = sourceAt(sources, j);
    const px = loadVector(source),
      py = loadVector(source + 32);
    const dx = f32x4.sub(x, px),
      dy = f32x4.sub(y, py);
    const distance = f32x4.sqrt(madd(dx, dx, f32x4.mul(dy, dy)));
    const squares = madd(x, f32x4.sub(dx, px), f32x4.mul(y, f32x4.sub(dy, py)));
    const further = f32x4.div(squares, f32x4.add(distance, loadVector(source + 64)));
    const place = f32x4.add(further, loadVector(source + 96));
    const first = f32x4.add(loadVector(source + 128), shifter);
    const knot = f32x4.add(f32x4.sub(place, f32x4.splat(0.5)), first);
    storeVector(fractions + j, f32x4.sub(place, f32x4.sub(knot, first)));
    storeVector(knots + j, i32x4.shl(i32x4.sub(knot, shifter), 5));
  }
  for (let j: usize = 0; j < 4 * columns; j += 16) {
    const source = sourceAt(sources, j),
      t = v128.load(fractions + j);
    const p0 = table + word(knots + j, 0),
      p1 = table + word(knots + j, 1);
    const p2 = table + word(knots + j, 2),
      p3 = table + word(knots + j, 3);
    const re = cubics(p0, p1, p2, p3, t);
    const im = cubics(p0 + 16, p1 + 16, p2 + 16, p3 + 16, t);
    storeProduct<T>(
      row + (j / 4) * sizeof<T>(),
      bytes,
      re,
      im,
      v128.load(source, 160),
      v128.load(source, 192),
    );
  }
}

/** At the domain's node (x, y). */
export function writeIncident<T>(row: usize, waves: Incident, x: u32, y: u32): void {
  const exact: usize = waves.exact ? <usize>word(waves.exact, y * waves.size + x) : 0;
  if (exact) {
    for (let j: usize = 0; j < 2 * waves.columns; j += 4)
      storeFour<T>(row + j * sizeof<T>(), v128.load(exact + 4 * j));
  } else if (waves.factors) writePlaneWaves<T>(row, waves, x, y);
  else writeLineWaves<T>(row, waves, x, y);
}
