// Multifrontal LDLᵀ. A front is symmetric, and only its upper triangle means anything.
import { loadVector, maskBefore, storeVector, VECTOR, WIDE } from '../linalg/simd';
import { clearRow, loadImag, scaleRow, squaredNorm, subtractRow } from './lanes';
import {
  childOf,
  Factor,
  factorOf,
  Front,
  Grid,
  Link,
  planeBytes,
  potentialAt,
  word,
} from './layout';
import { subtractStrip } from './tile';

/** Clears `matrix` and enters the operator's rows for the pivots of the box at (left, bottom). */
function assemble<T>(
  front: Front,
  matrix: usize,
  complex: bool,
  grid: Grid,
  left: u32,
  bottom: u32,
): void {
  const plane = planeBytes<T>(front);
  const stride: usize = complex ? plane << 1 : plane;
  for (let i: usize = 0, rows: usize = (front.order + 3) & ~3; i < rows; i++) {
    const skip = (i * sizeof<T>()) & ~31;
    clearRow(matrix + i * stride + skip, plane - skip);
    if (complex) clearRow(matrix + i * stride + plane + skip, plane - skip);
  }
  const neighbours = front.neighbours;
  for (let k: usize = 0; k < front.pivots; k++) {
    const x = left + word(front.nodes, 2 * k);
    const y = bottom + word(front.nodes, 2 * k + 1);
    const weights =
      grid.stencil + 144 * (word(grid.classes, y) * grid.classCount + word(grid.classes, x));
    const row = matrix + k * stride;
    for (let n: usize = 0; n < 9; n++) {
      const place = <i32>word(neighbours, 9 * k + n);
      if (place < 0) continue;
      store<T>(row + place * sizeof<T>(), <T>load<f64>(weights + 16 * n));
      if (complex) store<T>(row + plane + place * sizeof<T>(), <T>load<f64>(weights + 16 * n, 8));
    }
    const potential = potentialAt(grid, x, y);
    const diagonal = row + k * sizeof<T>();
    store<T>(diagonal, <T>(load<f64>(weights, 64) + load<f64>(potential)));
    if (complex) store<T>(diagonal + plane, <T>(load<f64>(weights, 72) + load<f64>(potential, 8)));
  }
}

/** The last vector is masked: it adds zeros to up to 28 bytes past the run. */
@inline
function addRun<T>(to: usize, from: usize, bytes: usize): void {
  let j: usize = 0;
  for (; j + VECTOR < bytes; j += VECTOR) {
    storeVector(to + j, v128.add<T>(loadVector(to + j), loadVector(from + j)));
  }
  const last = v128.and(loadVector(from + j), maskBefore(bytes - j));
  storeVector(to + j, v128.add<T>(loadVector(to + j), last));
}

/** Adds the Schur complement that a child left in `update` to its parent's matrix. */
function extendAdd<T>(
  front: Front,
  matrix: usize,
  complex: bool,
  child: Front,
  update: usize,
  childComplex: bool,
  link: Link,
): void {
  const plane = planeBytes<T>(front);
  const stride: usize = complex ? plane << 1 : plane;
  const childPlane = planeBytes<T>(child);
  const childStride = childComplex ? childPlane << 1 : childPlane;
  const border: usize = child.order - child.pivots;
  const places = link.places;
  const runEnds = link.runEnds;
  let source = update + <usize>child.pivots * (childStride + sizeof<T>());
  for (let i: usize = 0; i < border; i++, source += childStride) {
    const row = matrix + stride * word(places, i);
    for (let j = i; j < border;) {
      const end: usize = word(runEnds, j);
      const to = row + word(places, j) * sizeof<T>();
      const from = source + j * sizeof<T>();
      addRun<T>(to, from, (end - j) * sizeof<T>());
      if (childComplex) addRun<T>(to + plane, from + childPlane, (end - j) * sizeof<T>());
      j = end;
    }
  }
}

/** Zeroes the first `bytes` of a tile's row: what lies left of the diagonal is not part of U. */
@inline
function clearStart(row: usize, bytes: usize): void {
  storeVector(row, v128.andnot(loadVector(row), maskBefore(bytes)));
  if (!WIDE) storeVector(row + 16, v128.andnot(loadVector(row + 16), maskBefore(bytes - 16)));
}

/**
 * A box near resonance gives a tiny pivot, and rounding errors grow by its inverse. In float32 it is
 * raised to this share of its row's norm, about the root of the rounding, where the two errors balance.
 */
const LEAST_PIVOT: f64 = 3e-4;
/** Larger pivots are spared the cost of that norm. */
const SUSPECT_PIVOT: f64 = 0.1;

/**
 * Eliminates the pivots, four rows at a time. `panel` [pivot, order] receives Lᵀ with 1/D on its
 * diagonal, and the trailing block of `matrix` becomes the Schur complement.
 */
function eliminate<T>(front: Front, matrix: usize, complex: bool, panel: usize): void {
  const plane = planeBytes<T>(front);
  const imag = complex ? plane : 0;
  const stride = plane + imag;
  const pivots: usize = front.pivots;
  for (let first: usize = 0; first < front.order; first += 4) {
    const skip = (first * sizeof<T>()) & ~31;
    const bytes = plane - skip;
    const strip = matrix + first * stride + skip;
    subtractStrip<T>(
      strip,
      strip + stride,
      strip + 2 * stride,
      strip + 3 * stride,
      imag,
      panel + first * sizeof<T>(),
      stride,
      imag,
      matrix + skip,
      stride,
      imag,
      min(first, pivots),
      bytes,
    );
    for (let k = first; k < min(first + 4, pivots); k++) {
      const row = matrix + k * stride;
      const multipliers = panel + k * stride;
      const diagonal = k * sizeof<T>();
      clearStart(row + skip, diagonal - skip);
      if (complex) clearStart(row + imag + skip, diagonal - skip);
      const re = <f64>load<T>(row + diagonal);
      const im = <f64>loadImag<T>(row + diagonal, imag);
      const square = re * re + im * im;
      let inverseSquare = 1 / square;
      if (sizeof<T>() == 4 && square < SUSPECT_PIVOT * SUSPECT_PIVOT) {
        const rowSquare =
          squaredNorm<T>(row + skip, bytes) +
          (complex ? squaredNorm<T>(row + imag + skip, bytes) : 0);
        inverseSquare = min(inverseSquare, 1 / (LEAST_PIVOT * sqrt(square * rowSquare)));
      }
      const inverseRe = <T>(re * inverseSquare);
      const inverseIm = <T>(-im * inverseSquare);
      scaleRow<T>(multipliers + skip, row + skip, imag, inverseRe, inverseIm, bytes);
      store<T>(multipliers + diagonal, inverseRe);
      if (complex) store<T>(multipliers + diagonal + imag, inverseIm);
      for (let i = k + 1; i < first + 4; i++) {
        const multiplier = multipliers + i * sizeof<T>();
        subtractRow<T>(
          matrix + i * stride + skip,
          row + skip,
          imag,
          load<T>(multiplier),
          loadImag<T>(multiplier, imag),
          bytes,
        );
      }
    }
  }
}

/** Factors the box at (left, bottom), and first those within it that are not done. Gives its matrix. */
export function factorBox<T>(
  front: Front,
  factor: Factor,
  grid: Grid,
  left: u32,
  bottom: u32,
  stack: usize,
): usize {
  if (factor.done) return factor.matrix;
  const complex = factor.complex != 0;
  const matrix = factor.matrix ? factor.matrix : stack;
  if (!factor.matrix) stack += (planeBytes<T>(front) << factor.complex) * ((front.order + 3) & ~3);
  assemble<T>(front, matrix, complex, grid, left, bottom);
  for (let i: usize = 0; i < front.childCount; i++) {
    const child = childOf(front, i);
    const part = factorOf(factor, i);
    const update = factorBox<T>(child.front, part, grid, left + child.x, bottom + child.y, stack);
    extendAdd<T>(front, matrix, complex, child.front, update, part.complex != 0, child.link);
  }
  eliminate<T>(front, matrix, complex, factor.panel);
  factor.done = 1;
  return matrix;
}
