// Fourier transforms of complex planes, [row, re/im, column].
import { transformRows } from '../linalg/fft';
import { transposeRows } from '../linalg/layout';
import { Grid, padded } from './records';

/** The result is transposed. Both buffers are overwritten; returns the one that holds it. */
export function transformPlane(
  rows: i32,
  columns: i32,
  rowRoots: usize,
  columnRoots: usize,
  inverse: bool,
  from: usize,
  spare: usize,
): usize {
  const back = inverse ? 8 : 0;
  const half = transformRows(rows, padded(columns), rowRoots + back * rows, from, spare);
  const other = from + spare - half;
  const height = padded(rows),
    width = padded(columns);
  for (let part = 0; part < 2; part++)
    transposeRows(
      height,
      width,
      half + 4 * part * width,
      2 * width,
      other + 4 * part * height,
      2 * height,
    );
  return transformRows(columns, height, columnRoots + back * columns, other, half);
}


@inline
export function planeBytes(grid: Grid): usize {
  return 8 * grid.side * grid.side;
}

/** A square plane takes an odd number of passes, so the result is in `to`. */
export function transformSquare(grid: Grid, inverse: bool, from: usize, to: usize): void {
  transformPlane(grid.side, grid.side, grid.sideRoots, grid.sideRoots, inverse, from, to);
}

export function clearPlane(grid: Grid, plane: i32, _thread: i32): void {
  memory.fill(grid.planes + planeBytes(grid) * plane, 0, planeBytes(grid));
}

/** Between [y, x] and [kx, ky]. */
export function turnPlane(grid: Grid, inverse: bool, plane: i32, thread: i32): void {
  const values = grid.planes + planeBytes(grid) * plane,
    buffer = grid.scratch + grid.bufferBytes * 2 * thread;
  transformSquare(grid, inverse, values, buffer);
  memory.copy(values, buffer, planeBytes(grid));
}
