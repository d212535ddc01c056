// Triangular solves through one front, with right-hand sides across the lanes. Each node has a row
// of two planes of `bytes`. A front's `table` lists the addresses of its nodes' rows; those of its
// pivots are adjacent. With `imag` 0 only the real planes are in use.
import { copyRow, loadImag, scaleRow, subtractRow } from './lanes';
import { Front, Link, planeBytes, word } from './layout';
import { subtractStrip } from './tile';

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
        subtractRow<T>(
          word(table, i),
          word(table, k),
          imag,
          load<T>(multiplier),
          loadImag<T>(multiplier, panelImag),
          bytes,
        );
      }
    }
  }
}

/** Applies this front's part of L⁻ᵀD⁻¹ to complex rows. `scratch` holds order + 4 rows, and 64 bytes for each. */
export function backward<T>(
  front: Front,
  panel: usize,
  complex: bool,
  table: usize,
  bytes: usize,
  scratch: usize,
): void {
  const panelImag = complex ? planeBytes<T>(front) : 0;
  const stride = planeBytes<T>(front) + panelImag;
  const pivots: usize = front.pivots;
  const order: usize = front.order;
  const rowBytes: usize = 2 * bytes;
  const spare = scratch + order * rowBytes;
  const packed = spare + rowBytes;
  const packedImag: usize = 4 * sizeof<T>();
  for (let k: usize = 0; k < pivots; k++) {
    const inverse = panel + k * (stride + sizeof<T>());
    scaleRow<T>(
      scratch + k * rowBytes,
      word(table, k),
      bytes,
      load<T>(inverse),
      loadImag<T>(inverse, panelImag),
      bytes,
    );
  }
  for (let i = pivots; i < order; i++) copyRow(scratch + i * rowBytes, word(table, i), rowBytes);
  for (let end = pivots; end > 0;) {
    const first = (end - 1) & ~3;
    // The tile wants the four multipliers of each later row side by side.
    for (let lane: usize = 0; lane < 4; lane++) {
      let from = panel + min(first + lane, end - 1) * stride + end * sizeof<T>();
      let to = packed + lane * sizeof<T>();
      for (let i = end; i < order; i++, from += sizeof<T>(), to += 2 * packedImag) {
        store<T>(to, load<T>(from));
        if (complex) store<T>(to, load<T>(from + panelImag), 4 * sizeof<T>());
      }
    }
    const strip = scratch + first * rowBytes;
    subtractStrip<T>(
      strip,
      first + 1 < end ? strip + rowBytes : spare,
      first + 2 < end ? strip + 2 * rowBytes : spare,
      first + 3 < end ? strip + 3 * rowBytes : spare,
      bytes,
      packed,
      2 * packedImag,
      complex ? packedImag : 0,
      scratch + end * rowBytes,
      rowBytes,
      bytes,
      order - end,
      bytes,
    );
    for (let i = end - 1; i > first; i--) {
      for (let k = first; k < i; k++) {
        const multiplier = panel + k * stride + i * sizeof<T>();
        subtractRow<T>(
          scratch + k * rowBytes,
          scratch + i * rowBytes,
          bytes,
          load<T>(multiplier),
          loadImag<T>(multiplier, panelImag),
          bytes,
        );
      }
    }
    end = first;
  }
  copyRow(word(table, 0), scratch, pivots * rowBytes);
}
