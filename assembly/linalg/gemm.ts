// Real float32 matrix product. Strides are in floats.
import { madd } from './simd';

/** Writes the first `count` (1 to 8) lanes of a tile's row. */
function storePartial(c: usize, low: v128, high: v128, count: usize, accumulate: bool): void {
  if (count >= 4) {
    v128.store(c, accumulate ? f32x4.add(low, v128.load(c)) : low);
    low = high;
    c += 16;
    count -= 4;
  }
  for (; count > 0; count--, c += 4) {
    store<f32>(c, f32x4.extract_lane(low, 0) + (accumulate ? load<f32>(c) : 0));
    low = f32x4.shuffle(low, low, 1, 2, 3, 0);
  }
}


@inline
function storeRow(c: usize, low: v128, high: v128, accumulate: bool): void {
  v128.store(c, accumulate ? f32x4.add(low, v128.load(c)) : low);
  v128.store(c, accumulate ? f32x4.add(high, v128.load(c, 16)) : high, 16);
}

/**
 * The top left rows × columns of a 4 × 8 tile, strides in bytes. Eight accumulators cover the
 * multiply-add's latency; larger tiles spill registers under V8.
 */
@inline
function tile4x8(
  rows: usize,
  columns: usize,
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
    const low = v128.load(b),
      high = v128.load(b, 16);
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
  if (columns == 8) {
    storeRow(c, c0, d0, accumulate);
    if (rows > 1) storeRow(c + cRow, c1, d1, accumulate);
    if (rows > 2) storeRow(c + 2 * cRow, c2, d2, accumulate);
    if (rows > 3) storeRow(c + 3 * cRow, c3, d3, accumulate);
  } else {
    storePartial(c, c0, d0, columns, accumulate);
    if (rows > 1) storePartial(c + cRow, c1, d1, columns, accumulate);
    if (rows > 2) storePartial(c + 2 * cRow, c2, d2, columns, accumulate);
    if (rows > 3) storePartial(c + 3 * cRow, c3, d3, columns, accumulate);
  }
}

/**
 * C[i, j] = (or +=) Σ_l A[i·aRow + l·aStep] · B[l·bRow + j] for i < m, j < n, l < k, with k ≥ 1.
 * Swapping aRow and aStep transposes A. Up to 7 floats past each row of B are read and ignored.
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
  const wholeRows = m & ~3,
    wholeColumns = n & ~7;
  for (let i: usize = 0; i < wholeRows; i += 4) {
    for (let j: usize = 0; j < 4 * wholeColumns; j += 32) {
      tile4x8(4, 8, k, a + i * aRow, aRow, aStep, b + j, bRow, c + i * cRow + j, cRow, accumulate);
    }
  }
  for (let i = wholeColumns == n ? wholeRows : 0; i < m; i += 4) {
    for (let j = i < wholeRows ? wholeColumns : 0; j < n; j += 8) {
      tile4x8(
        min<usize>(4, m - i),
        min<usize>(8, n - j),
        k,
        a + i * aRow,
        aRow,
        aStep,
        b + 4 * j,
        bRow,
        c + i * cRow + 4 * j,
        cRow,
        accumulate,
      );
    }
  }
}
