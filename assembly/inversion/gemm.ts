import { gemm } from '../linalg/gemm';

/**
 * C[rows, 8] += A[rows, depth] · strip[depth, 8], with `rows` a multiple of 4. The strip is
 * contiguous; the row strides of A and C are in bytes.
 */
@inline
export function multiplyStrip(
  a: usize,
  aStride: usize,
  strip: usize,
  c: usize,
  cStride: usize,
  rows: i32,
  depth: i32,
): void {
  gemm(rows, 8, depth, a, aStride / 4, 1, strip, 8, c, cStride / 4, true);
}

/**
 * C[rows, columns] += A[rows, depth] · B[depth, columns], all row-major. `rows` is a multiple of 4
 * and `columns` of 8; `strip` is scratch for 8 · depth values.
 */
export function multiplyReal(
  a: usize,
  b: usize,
  c: usize,
  strip: usize,
  rows: i32,
  depth: i32,
  columns: i32,
): void {
  const rowBytes = <usize>columns * 4;
  for (let offset: usize = 0; offset < rowBytes; offset += 32) {
    for (let k: usize = 0; k < <usize>depth; k++) {
      const from = b + k * rowBytes + offset;
      v128.store(strip + k * 32, v128.load(from));
      v128.store(strip + k * 32, v128.load(from, 16), 16);
    }
    multiplyStrip(a, <usize>depth * 4, strip, c + offset, rowBytes, rows, depth);
  }
}
