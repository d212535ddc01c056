// Real float32 matrix product. Strides are in floats.
import { loadVector, madd, maskBefore, storeVector, VECTOR } from './simd';

/** Of a vector that is not `whole`, only the lanes in `mask` change. */
@inline
function storeSum(c: usize, sum: v128, accumulate: bool, whole: bool, mask: v128): void {
  if (accumulate) sum = f32x4.add(sum, loadVector(c));
  storeVector(c, whole ? sum : v128.bitselect(sum, loadVector(c), mask));
}


@inline
function storeRow(
  c: usize,
  low: v128,
  high: v128,
  accumulate: bool,
  two: bool,
  whole: bool,
  mask: v128,
): void {
  storeSum(c, low, accumulate, two || whole, mask);
  if (two) storeSum(c + VECTOR, high, accumulate, whole, mask);
}

/**
 * The top left rows × bytes of a tile of four rows by two vectors, or else one. Strides are in bytes. Eight accumulators cover the
 * multiply-add's latency; larger tiles spill registers under V8.
 */
@inline
function tile(
  two: bool,
  rows: usize,
  bytes: usize,
  k: usize,
  a: usize,
  aRow: usize,
  aStep: usize,
  b: usize,
  bRow: usize,
  c: usize,
  cRow: usize,
  accumulate: bool,
): void {
  // Missing rows repeat the first, so that nothing past A is read.
  const row1: usize = rows > 1 ? aRow : 0;
  const row2: usize = rows > 2 ? 2 * aRow : 0;
  const row3: usize = rows > 3 ? 3 * aRow : 0;
  let c0 = f32x4.splat(0),
    d0 = c0,
    c1 = c0,
    d1 = c0,
    c2 = c0,
    d2 = c0,
    c3 = c0,
    d3 = c0;
  const end = b + k * bRow;
  do {
    const low = loadVector(b),
      high = two ? loadVector(b + VECTOR) : low;
    const a0 = v128.load32_splat(a);
    c0 = madd(a0, low, c0);
    d0 = madd(a0, high, d0);
    const a1 = v128.load32_splat(a + row1);
    c1 = madd(a1, low, c1);
    d1 = madd(a1, high, d1);
    const a2 = v128.load32_splat(a + row2);
    c2 = madd(a2, low, c2);
    d2 = madd(a2, high, d2);
    const a3 = v128.load32_splat(a + row3);
    c3 = madd(a3, low, c3);
    d3 = madd(a3, high, d3);
    a += aStep;
    b += bRow;
  } while (b != end);
  const last = two ? bytes - VECTOR : bytes;
  const whole = last == VECTOR;
  const mask = maskBefore(last);
  storeRow(c, c0, d0, accumulate, two, whole, mask);
  if (rows > 1) storeRow(c + cRow, c1, d1, accumulate, two, whole, mask);
  if (rows > 2) storeRow(c + 2 * cRow, c2, d2, accumulate, two, whole, mask);
  if (rows > 3) storeRow(c + 3 * cRow, c3, d3, accumulate, two, whole, mask);
}

/**
 * C[i, j] = (or +=) Σ_l A[i·aRow + l·aStep] · B[l·bRow + j] for i < m, j < n, l < k, with k ≥ 1.
 * Swapping aRow and aStep transposes A. Up to 7 floats past each row of B are read, and as many of C are written back unchanged.
 */
export function gemm(
  m: usize,
  n: usize,
  k: usize,
  a: usize,
  aRow: usize,
  aStep: usize,
  b: usize,
  bRow: usize,
  c: usize,
  cRow: usize,
  accumulate: bool,
): void {
  aRow *= 4;
  aStep *= 4;
  bRow *= 4;
  cRow *= 4;
  const bytes: usize = 4 * n,
    width: usize = 2 * VECTOR;
  const wholeRows = m & ~3,
    wholeBytes = bytes & ~(width - 1);
  for (let i: usize = 0; i < wholeRows; i += 4) {
    for (let j: usize = 0; j < wholeBytes; j += width)
      tile(
        true,
        4,
        width,
        k,
        a + i * aRow,
        aRow,
        aStep,
        b + j,
        bRow,
        c + i * cRow + j,
        cRow,
        accumulate,
      );
  }
  for (let i = wholeBytes == bytes ? wholeRows : 0; i < m; i += 4) {
    const rows = min<usize>(4, m - i);
    const left = a + i * aRow,
      sums = c + i * cRow;
    let j = i < wholeRows ? wholeBytes : 0;
    for (; j + VECTOR < bytes; j += width)
      tile(
        true,
        rows,
        min(width, bytes - j),
        k,
        left,
        aRow,
        aStep,
        b + j,
        bRow,
        sums + j,
        cRow,
        accumulate,
      );
    if (j < bytes)
      tile(false, rows, bytes - j, k, left, aRow, aStep, b + j, bRow, sums + j, cRow, accumulate);
  }
}
