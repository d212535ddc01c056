// Triangular solves through one front, with right-hand sides across the lanes. Each node has a row
// of two planes of `bytes`. A front's `table` lists the addresses of its nodes' rows; those of its
// pivots are adjacent. With `imag` 0 only the real planes are in use.
import { scaleRow, subtractRow } from './lanes';
import { Front, Link, planeBytes, word } from './layout';
import { subtractListed, subtractStrip } from './tile';

/** Fills a front's table: pivots from `rows` on, the border from its parent, padding to `spare`. */
export function listRows(
  front: Front,
  table: usize,
  rows: usize,
  bytes: usize,
  parentTable: usize,
  link: Link,
  spare: usize,
): void {
  const pivots: usize = front.pivots;
  const order: usize = front.order;
  let i: usize = 0;
  for (; i < pivots; i++) store<u32>(table + 4 * i, rows + 2 * bytes * i);
  for (; i < order; i++)
    store<u32>(table + 4 * i, word(parentTable, word(link.places, i - pivots)));
  for (; i & 3; i++) store<u32>(table + 4 * i, spare);
}

/** to −= multiplier · from. A real multiplier takes both planes in one run. */
@inline
function subtractMultiple<T>(
  to: usize,
  from: usize,
  multiplier: usize,
  panelImag: usize,
  imag: usize,
  bytes: usize,
): void {
  if (panelImag)
    subtractRow<T>(to, from, imag, load<T>(multiplier), load<T>(multiplier + panelImag), bytes);
  else subtractRow<T>(to, from, 0, load<T>(multiplier), 0, bytes + imag);
}

/** From four runs of `count` values to entries of 8 values, the first four of which it fills. It may do three too many. */
@inline
export function transpose<T>(
  to: usize,
  a: usize,
  b: usize,
  c: usize,
  d: usize,
  count: usize,
): void {
  for (let j: usize = 0; j < count * sizeof<T>(); j += 16, to += 128) {
    const p = v128.load(a + j),
      q = v128.load(b + j),
      r = v128.load(c + j),
      s = v128.load(d + j);
    if (sizeof<T>() == 4) {
      const lowAB = f32x4.shuffle(p, q, 0, 4, 1, 5),
        lowCD = f32x4.shuffle(r, s, 0, 4, 1, 5);
      const highAB = f32x4.shuffle(p, q, 2, 6, 3, 7),
        highCD = f32x4.shuffle(r, s, 2, 6, 3, 7);
      v128.store(to, i64x2.shuffle(lowAB, lowCD, 0, 2));
      v128.store(to, i64x2.shuffle(lowAB, lowCD, 1, 3), 32);
      v128.store(to, i64x2.shuffle(highAB, highCD, 0, 2), 64);
      v128.store(to, i64x2.shuffle(highAB, highCD, 1, 3), 96);
    } else {
      v128.store(to, i64x2.shuffle(p, q, 0, 2));
      v128.store(to, i64x2.shuffle(r, s, 0, 2), 16);
      v128.store(to, i64x2.shuffle(p, q, 1, 3), 64);
      v128.store(to, i64x2.shuffle(r, s, 1, 3), 80);
    }
  }
}

/** Applies this front's part of L⁻¹. */
export function forward<T>(
  front: Front,
  panel: usize,
  complex: bool,
  table: usize,
  bytes: usize,
  imag: usize,
): void {
  const panelImag = complex ? planeBytes<T>(front) : 0;
  const stride = planeBytes<T>(front) + panelImag;
  const pivots: usize = front.pivots;
  for (let first: usize = 0; first < front.order; first += 4) {
    subtractStrip<T>(
      word(table, first),
      word(table, first + 1),
      word(table, first + 2),
      word(table, first + 3),
      imag,
      panel + first * sizeof<T>(),
      stride,
      panelImag,
      word(table, 0),
      2 * bytes,
      imag,
      min(first, pivots),
      bytes,
    );
    for (let k = first; k < min(first + 4, pivots); k++) {
      for (let i = k + 1; i < first + 4; i++) {
        const multiplier = panel + k * stride + i * sizeof<T>();
        subtractMultiple<T>(word(table, i), word(table, k), multiplier, panelImag, imag, bytes);
      }
    }
  }
}

/** Applies this front's part of L⁻ᵀD⁻¹ to complex rows. `packed` has room for 8 values of each node of the front. */
export function backward<T>(
  front: Front,
  panel: usize,
  complex: bool,
  table: usize,
  bytes: usize,
  spare: usize,
  packed: usize,
): void {
  const panelImag = complex ? planeBytes<T>(front) : 0;
  const stride = planeBytes<T>(front) + panelImag;
  const order: usize = front.order;
  const rows: usize = word(table, 0);
  const rowBytes: usize = 2 * bytes;
  const packedImag: usize = 4 * sizeof<T>();
  for (let end: usize = front.pivots; end > 0;) {
    const first = (end - 1) & ~3;
    // The tile wants the four multipliers of each later row side by side.
    const last = panel + (end - 1) * stride + end * sizeof<T>();
    const lane0 = last - (end - 1 - first) * stride;
    const lane1 = min(lane0 + stride, last),
      lane2 = min(lane1 + stride, last);
    transpose<T>(packed, lane0, lane1, lane2, last, order - end);
    if (complex)
      transpose<T>(
        packed + packedImag,
        lane0 + panelImag,
        lane1 + panelImag,
        lane2 + panelImag,
        last + panelImag,
        order - end,
      );
    for (let k = first; k < end; k++) {
      const inverse = panel + k * (stride + sizeof<T>());
      const row = rows + k * rowBytes;
      if (complex)
        scaleRow<T>(row, row, bytes, load<T>(inverse), load<T>(inverse + panelImag), bytes);
      else scaleRow<T>(row, row, 0, load<T>(inverse), 0, rowBytes);
    }
    const strip = rows + first * rowBytes;
    subtractListed<T>(
      strip,
      first + 1 < end ? strip + rowBytes : spare,
      first + 2 < end ? strip + 2 * rowBytes : spare,
      first + 3 < end ? strip + 3 * rowBytes : spare,
      packed,
      2 * packedImag,
      complex ? packedImag : 0,
      table + 4 * end,
      order - end,
      bytes,
    );
    for (let i = end - 1; i > first; i--) {
      for (let k = first; k < i; k++)
        subtractMultiple<T>(
          rows + k * rowBytes,
          rows + i * rowBytes,
          panel + k * stride + i * sizeof<T>(),
          panelImag,
          bytes,
          bytes,
        );
    }
    end = first;
  }
}
