// Moves between float32 layouts. Strides are in floats.
import { loadVector, storeVector, VECTOR, WIDE } from './simd';


@inline
function copyVector(whole: bool, from: usize, to: usize, accumulate: bool): void {
  const value = loadVector(from, whole);
  storeVector(to, accumulate ? f32x4.add(value, loadVector(to, whole)) : value, whole);
}

/** to[i, j] = (or +=) from[i, j] */
export function copyRows(
  rows: usize,
  columns: usize,
  from: usize,
  fromRow: usize,
  to: usize,
  toRow: usize,
  accumulate: bool,
): void {
  const bytes: usize = 4 * columns,
    whole = bytes & ~(VECTOR - 1);
  fromRow *= 4;
  toRow *= 4;
  for (let i: usize = 0; whole && i < rows; i++) {
    for (let j: usize = 0; j < whole; j += VECTOR)
      copyVector(true, from + i * fromRow + j, to + i * toRow + j, accumulate);
  }
  // The last columns go one by one, since a short row would be all overhead.
  let j = whole;
  for (; WIDE && j + 16 <= bytes; j += 16) {
    for (
      let i = rows, source = from + j, target = to + j;
      i > 0;
      i--, source += fromRow, target += toRow
    )
      copyVector(false, source, target, accumulate);
  }
  for (; j < bytes; j += 4) {
    for (
      let i = rows, source = from + j, target = to + j;
      i > 0;
      i--, source += fromRow, target += toRow
    )
      store<f32>(target, accumulate ? load<f32>(source) + load<f32>(target) : load<f32>(source));
  }
}

/** to[j, i] = from[i, j] */
export function transposeRows(
  rows: usize,
  columns: usize,
  from: usize,
  fromRow: usize,
  to: usize,
  toRow: usize,
): void {
  fromRow *= 4;
  toRow *= 4;
  const wholeRows = rows & ~3,
    wholeColumns = columns & ~3;
  for (let i: usize = 0; i < wholeRows; i += 4) {
    for (let j: usize = 0; j < wholeColumns; j += 4) {
      const source = from + i * fromRow + 4 * j,
        target = to + j * toRow + 4 * i;
      const a = v128.load(source),
        b = v128.load(source + fromRow);
      const c = v128.load(source + 2 * fromRow),
        d = v128.load(source + 3 * fromRow);
      const abLow = f32x4.shuffle(a, b, 0, 4, 1, 5),
        abHigh = f32x4.shuffle(a, b, 2, 6, 3, 7);
      const cdLow = f32x4.shuffle(c, d, 0, 4, 1, 5),
        cdHigh = f32x4.shuffle(c, d, 2, 6, 3, 7);
      v128.store(target, f32x4.shuffle(abLow, cdLow, 0, 1, 4, 5));
      v128.store(target + toRow, f32x4.shuffle(abLow, cdLow, 2, 3, 6, 7));
      v128.store(target + 2 * toRow, f32x4.shuffle(abHigh, cdHigh, 0, 1, 4, 5));
      v128.store(target + 3 * toRow, f32x4.shuffle(abHigh, cdHigh, 2, 3, 6, 7));
    }
  }
  for (let i: usize = 0; i < rows; i++) {
    for (let j = i < wholeRows ? wholeColumns : 0; j < columns; j++) {
      store<f32>(to + j * toRow + 4 * i, load<f32>(from + i * fromRow + 4 * j));
    }
  }
}
