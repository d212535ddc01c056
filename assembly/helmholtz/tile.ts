// The one matrix product behind factoring, substitution and data: four rows of C −= AᵀB.
import { loadVector, storeVector, VECTOR, WIDE } from '../linalg/simd';
import { multiplyAdd, multiplySubtract } from './lanes';

/** Rows of A and B that are taken at a time. One tile leaves their cache lines for the next to use. */
const DEPTH: usize = 64;

/** Tiles sum from zero and meet C once: C can be far larger than a term, and would round each away. */
@inline
function addPair<T>(c: usize, apart: usize, first: v128, second: v128, both: bool = true): void {
  storeVector(c, v128.add<T>(loadVector(c), first));
  if (both) storeVector(c + apart, v128.add<T>(loadVector(c + apart), second));
}

/** B's rows lie at a stride, or else `b` is a list of their addresses and the stride is 4. */
@inline
function rowAt(bRow: usize, column: usize, listed: bool): usize {
  return listed ? <usize>load<u32>(bRow) + column : bRow;
}

/** Real planes, in tiles of four rows by two vectors, or else one. depth > 0. */
@inline
function realTiles<T>(
  listed: bool,
  two: bool,
  c0: usize,
  c1: usize,
  c2: usize,
  c3: usize,
  a: usize,
  aStride: usize,
  b: usize,
  bStride: usize,
  depth: usize,
  bytes: usize,
): void {
  const aEnd = a + depth * aStride;
  for (let j: usize = 0; j < bytes; j += 2 * VECTOR) {
    let low0 = i32x4.splat(0),
      low1 = low0,
      low2 = low0,
      low3 = low0;
    let high0 = low0,
      high1 = low0,
      high2 = low0,
      high3 = low0;
    let aRow = a;
    let bRow = listed ? b : b + j;
    do {
      const from = rowAt(bRow, j, listed);
      const low = loadVector(from);
      const high = two ? loadVector(from + VECTOR) : low;
      let factor = v128.load_splat<T>(aRow);
      low0 = multiplySubtract<T>(factor, low, low0);
      high0 = multiplySubtract<T>(factor, high, high0);
      factor = v128.load_splat<T>(aRow, sizeof<T>());
      low1 = multiplySubtract<T>(factor, low, low1);
      high1 = multiplySubtract<T>(factor, high, high1);
      factor = v128.load_splat<T>(aRow, 2 * sizeof<T>());
      low2 = multiplySubtract<T>(factor, low, low2);
      high2 = multiplySubtract<T>(factor, high, high2);
      factor = v128.load_splat<T>(aRow, 3 * sizeof<T>());
      low3 = multiplySubtract<T>(factor, low, low3);
      high3 = multiplySubtract<T>(factor, high, high3);
      aRow += aStride;
      bRow += bStride;
    } while (aRow != aEnd);
    addPair<T>(c0 + j, VECTOR, low0, high0, two);
    addPair<T>(c1 + j, VECTOR, low1, high1, two);
    addPair<T>(c2 + j, VECTOR, low2, high2, two);
    addPair<T>(c3 + j, VECTOR, low3, high3, two);
  }
}

/** Complex factors, in tiles of four rows by one vector of each plane. depth > 0. */
@inline
function complexTiles<T>(
  listed: bool,
  c0: usize,
  c1: usize,
  c2: usize,
  c3: usize,
  cImag: usize,
  a: usize,
  aStride: usize,
  aImag: usize,
  b: usize,
  bStride: usize,
  bImag: usize,
  depth: usize,
  bytes: usize,
): void {
  const aEnd = a + depth * aStride;
  for (let j: usize = 0; j < bytes; j += VECTOR) {
    let re0 = i32x4.splat(0),
      re1 = re0,
      re2 = re0,
      re3 = re0;
    let im0 = re0,
      im1 = re0,
      im2 = re0,
      im3 = re0;
    let aRow = a;
    let bRow = listed ? b : b + j;
    do {
      const from = rowAt(bRow, j, listed);
      const re = loadVector(from);
      const im = loadVector(from + bImag);
      let factor = v128.load_splat<T>(aRow);
      re0 = multiplySubtract<T>(factor, re, re0);
      im0 = multiplySubtract<T>(factor, im, im0);
      factor = v128.load_splat<T>(aRow, sizeof<T>());
      re1 = multiplySubtract<T>(factor, re, re1);
      im1 = multiplySubtract<T>(factor, im, im1);
      factor = v128.load_splat<T>(aRow, 2 * sizeof<T>());
      re2 = multiplySubtract<T>(factor, re, re2);
      im2 = multiplySubtract<T>(factor, im, im2);
      factor = v128.load_splat<T>(aRow, 3 * sizeof<T>());
      re3 = multiplySubtract<T>(factor, re, re3);
      im3 = multiplySubtract<T>(factor, im, im3);
      // Never true. Before Node 24, V8 would move all loads above this point, and run out of registers.
      if (!WIDE && !aRow) break;
      factor = v128.load_splat<T>(aRow + aImag);
      re0 = multiplyAdd<T>(factor, im, re0);
      im0 = multiplySubtract<T>(factor, re, im0);
      factor = v128.load_splat<T>(aRow + aImag, sizeof<T>());
      re1 = multiplyAdd<T>(factor, im, re1);
      im1 = multiplySubtract<T>(factor, re, im1);
      factor = v128.load_splat<T>(aRow + aImag, 2 * sizeof<T>());
      re2 = multiplyAdd<T>(factor, im, re2);
      im2 = multiplySubtract<T>(factor, re, im2);
      factor = v128.load_splat<T>(aRow + aImag, 3 * sizeof<T>());
      re3 = multiplyAdd<T>(factor, im, re3);
      im3 = multiplySubtract<T>(factor, re, im3);
      aRow += aStride;
      bRow += bStride;
    } while (aRow != aEnd);
    addPair<T>(c0 + j, cImag, re0, im0);
    addPair<T>(c1 + j, cImag, re1, im1);
    addPair<T>(c2 + j, cImag, re2, im2);
    addPair<T>(c3 + j, cImag, re3, im3);
  }
}

function realStrip<T>(
  c0: usize,
  c1: usize,
  c2: usize,
  c3: usize,
  a: usize,
  aStride: usize,
  b: usize,
  bStride: usize,
  depth: usize,
  bytes: usize,
): void {
  const even = bytes & ~(2 * VECTOR - 1);
  realTiles<T>(false, true, c0, c1, c2, c3, a, aStride, b, bStride, depth, even);
  if (!WIDE || even == bytes) return;
  realTiles<T>(
    false,
    false,
    c0 + even,
    c1 + even,
    c2 + even,
    c3 + even,
    a,
    aStride,
    b + even,
    bStride,
    depth,
    VECTOR,
  );
}

/** As `subtractStrip`, for complex rows of C and B, which have planes of `bytes`. `list` has the addresses of B's. */
export function subtractListed<T>(
  c0: usize,
  c1: usize,
  c2: usize,
  c3: usize,
  a: usize,
  aStride: usize,
  aImag: usize,
  list: usize,
  depth: usize,
  bytes: usize,
): void {
  for (let done: usize = 0; done < depth; done += DEPTH, a += DEPTH * aStride, list += 4 * DEPTH) {
    const some = min(DEPTH, depth - done);
    if (aImag)
      complexTiles<T>(true, c0, c1, c2, c3, bytes, a, aStride, aImag, list, 4, bytes, some, bytes);
    else realTiles<T>(true, true, c0, c1, c2, c3, a, aStride, list, 4, some, 2 * bytes);
  }
}

/**
 * Rows c0 … c3 −= AᵀB, for A [depth, 4] and B [depth, bytes]. `bytes` is a multiple of 32. Either
 * factor may be real, which skips the products with its imaginary plane.
 */
export function subtractStrip<T>(
  c0: usize,
  c1: usize,
  c2: usize,
  c3: usize,
  cImag: usize,
  a: usize,
  aStride: usize,
  aImag: usize,
  b: usize,
  bStride: usize,
  bImag: usize,
  depth: usize,
  bytes: usize,
): void {
  if (!depth) return;
  if (aImag && bImag) {
    for (let done: usize = 0; done < depth; done += DEPTH)
      complexTiles<T>(
        false,
        c0,
        c1,
        c2,
        c3,
        cImag,
        a + done * aStride,
        aStride,
        aImag,
        b + done * bStride,
        bStride,
        bImag,
        min(DEPTH, depth - done),
        bytes,
      );
    return;
  }
  const adjacent = bImag == bytes && cImag == bytes;
  realStrip<T>(c0, c1, c2, c3, a, aStride, b, bStride, depth, adjacent ? 2 * bytes : bytes);
  if ((aImag || bImag) && !adjacent) {
    realStrip<T>(
      c0 + cImag,
      c1 + cImag,
      c2 + cImag,
      c3 + cImag,
      a + aImag,
      aStride,
      b + bImag,
      bStride,
      depth,
      bytes,
    );
  }
}

/** C −= AᵀB for complex C [rows, bytes]; with `upper`, only the tiles that reach its upper triangle. */
export function subtractProduct<T>(
  c: usize,
  rows: usize,
  bytes: usize,
  upper: bool,
  a: usize,
  aStride: usize,
  aImag: usize,
  b: usize,
  bStride: usize,
  bImag: usize,
  depth: usize,
): void {
  const stride: usize = 2 * bytes;
  for (let i: usize = 0; i < rows; i += 4) {
    const skip: usize = upper ? (i * sizeof<T>()) & ~31 : 0;
    const row = c + i * stride + skip;
    subtractStrip<T>(
      row,
      row + stride,
      row + 2 * stride,
      row + 3 * stride,
      bytes,
      a + i * sizeof<T>(),
      aStride,
      aImag,
      b + skip,
      bStride,
      bImag,
      depth,
      bytes - skip,
    );
  }
}
