// Receivers as weights on the rows of a few nodes, their taps.
import { word } from './layout';
import { subtractListed, subtractStrip } from './tile';


@unmanaged
export class Taps {
  /** Of one plane of a row. */
  bytes: u32;
  count: u32;
  /** Taps in one product. */
  block: u32;
  /** i32 [tap, padded to four]: the addresses of their rows. */
  rows: usize;
  receivers: u32;
  /** To read: [receiver / 8, tap, re/im, 8]. To drive: [block, receiver, re/im, tap in the block]. */
  weights: usize;
  /** A row for each receiver, padded to eight. */
  values: usize;
}

/** values −= weights · rows, for the eight receivers of each group from `first` to `end`. */
export function readTaps<T>(taps: Taps, first: usize, end: usize): void {
  const bytes: usize = taps.bytes;
  const entry: usize = 16 * sizeof<T>();
  for (let tap: usize = 0; tap < taps.count; tap += taps.block) {
    const depth = min<usize>(taps.block, <usize>taps.count - tap);
    for (let receiver: usize = 8 * first; receiver < 8 * end; receiver += 4) {
      const row = taps.values + 2 * bytes * receiver;
      const weights =
        taps.weights + entry * ((receiver >> 3) * taps.count + tap) + (receiver & 4) * sizeof<T>();
      subtractListed<T>(
        row,
        row + 2 * bytes,
        row + 4 * bytes,
        row + 6 * bytes,
        weights,
        entry,
        entry / 2,
        taps.rows + 4 * tap,
        depth,
        bytes,
      );
    }
  }
}

/** rows −= weightsᵀ · values, for one block of taps. */
export function driveTaps<T>(taps: Taps, block: usize): void {
  const bytes: usize = taps.bytes;
  const plane: usize = taps.block * sizeof<T>();
  const first = block * taps.block;
  for (let tap = first; tap < min<usize>(first + taps.block, taps.count); tap += 4) {
    subtractStrip<T>(
      word(taps.rows, tap),
      word(taps.rows, tap + 1),
      word(taps.rows, tap + 2),
      word(taps.rows, tap + 3),
      bytes,
      taps.weights + 2 * plane * taps.receivers * block + (tap - first) * sizeof<T>(),
      2 * plane,
      plane,
      taps.values,
      2 * bytes,
      bytes,
      taps.receivers,
      bytes,
    );
  }
}
