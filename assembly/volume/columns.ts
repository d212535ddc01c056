// The Fourier transform of a real volume along z. A task takes two rows, as the parts of one complex row.
import { transformRows } from '../linalg/fft';
import { loadVector, madd, nmadd, storeVector, VECTOR } from '../linalg/simd';
import { planeBytes } from './planes';
import { Grid } from './records';

/** The volume lies in the middle of the transform. */
@inline
function inBuffer(grid: Grid, buffer: usize, z: i32, part: i32): usize {
  return buffer + 4 * grid.size * (2 * (z + (grid.depth >> 1) - (grid.slices >> 1)) + part);
}


@inline
function inPlane(grid: Grid, plane: i32, y: i32): usize {
  const margin = (grid.side - grid.size) >> 1;
  return grid.planes + planeBytes(grid) * plane + 4 * (2 * (y + margin) * grid.side + margin);
}


@inline
function modeRow(grid: Grid, buffer: usize, mode: i32): usize {
  return buffer + 8 * grid.size * ((mode + 4 * grid.depth) % grid.depth);
}


@inline
function taperAt(grid: Grid, z: i32, y: i32): v128 {
  return f32x4.splat(load<f32>(grid.depthTaper + 4 * z) * load<f32>(grid.taper + 4 * y));
}

export function toPlanes(grid: Grid, volume: usize, pair: i32, thread: i32): void {
  const size = grid.size,
    row: usize = 4 * size,
    part: usize = 4 * grid.side,
    taper = grid.taper,
    buffer = grid.scratch + grid.bufferBytes * 2 * thread;
  if (grid.depth > grid.slices) memory.fill(buffer, 0, 2 * row * grid.depth);
  for (let i = 0; i < 2 * grid.slices; i++) {
    const z = i >> 1,
      y = 2 * pair + (i & 1);
    const from = volume + row * (z * size + y),
      to = inBuffer(grid, buffer, z, i & 1),
      factor = f32x4.mul(taperAt(grid, z, y), f32x4.splat(0.5));
    for (let x: usize = 0; x < row; x += VECTOR)
      storeVector(
        to + x,
        f32x4.mul(loadVector(from + x), f32x4.mul(loadVector(taper + x), factor)),
      );
  }
  const modes = transformRows(grid.depth, size, grid.depthRoots, buffer, buffer + grid.bufferBytes);
  for (let plane = 0; plane < grid.planeCount; plane++) {
    const plus = modeRow(grid, modes, grid.firstPlane + plane),
      minus = modeRow(grid, modes, -grid.firstPlane - plane),
      to = inPlane(grid, plane, 2 * pair);
    for (let x: usize = 0; x < row; x += VECTOR) {
      const plusRe = loadVector(plus + x),
        plusIm = loadVector(plus + row + x),
        minusRe = loadVector(minus + x),
        minusIm = loadVector(minus + row + x);
      storeVector(to + x, f32x4.add(plusRe, minusRe));
      storeVector(to + part + x, f32x4.sub(plusIm, minusIm));
      storeVector(to + 2 * part + x, f32x4.add(plusIm, minusIm));
      storeVector(to + 3 * part + x, f32x4.sub(minusRe, plusRe));
    }
  }
}

/** Adds a + i·b to a row of modes, or with `sign` −1 the same of their conjugates. */
@inline
function addPair(to: usize, row: usize, from: usize, part: usize, sign: f32): void {
  const factor = f32x4.splat(sign);
  for (let x: usize = 0; x < row; x += VECTOR) {
    const re = f32x4.add(loadVector(to + x), loadVector(from + x));
    storeVector(to + x, nmadd(loadVector(from + 3 * part + x), factor, re));
    const im = f32x4.add(loadVector(to + row + x), loadVector(from + 2 * part + x));
    storeVector(to + row + x, madd(loadVector(from + part + x), factor, im));
  }
}

/** The adjoint of `toPlanes`. With `adding`, it is added to the volume. */
export function fromPlanes(grid: Grid, volume: usize, adding: bool, pair: i32, thread: i32): void {
  const size = grid.size,
    row: usize = 4 * size,
    taper = grid.taper,
    buffer = grid.scratch + grid.bufferBytes * 2 * thread;
  memory.fill(buffer, 0, 2 * row * grid.depth);
  for (let plane = 0; plane < grid.planeCount; plane++) {
    const from = inPlane(grid, plane, 2 * pair),
      mode = grid.firstPlane + plane;
    addPair(modeRow(grid, buffer, mode), row, from, 4 * grid.side, 1);
    addPair(modeRow(grid, buffer, -mode), row, from, 4 * grid.side, -1);
  }
  const roots = grid.depthRoots + 8 * grid.depth;
  const values = transformRows(grid.depth, size, roots, buffer, buffer + grid.bufferBytes);
  for (let i = 0; i < 2 * grid.slices; i++) {
    const z = i >> 1,
      y = 2 * pair + (i & 1);
    const to = volume + row * (z * size + y),
      from = inBuffer(grid, values, z, i & 1),
      factor = f32x4.mul(taperAt(grid, z, y), f32x4.splat(0.5));
    if (adding)
      for (let x: usize = 0; x < row; x += VECTOR) {
        const tapered = f32x4.mul(loadVector(taper + x), factor);
        storeVector(to + x, madd(loadVector(from + x), tapered, loadVector(to + x)));
      }
    else
      for (let x: usize = 0; x < row; x += VECTOR) {
        const tapered = f32x4.mul(loadVector(taper + x), factor);
        storeVector(to + x, f32x4.mul(loadVector(from + x), tapered));
      }
  }
}
