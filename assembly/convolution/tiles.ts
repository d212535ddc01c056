// Winograd's transforms in two dimensions, a vector of channels at a time. All sizes are in bytes, and `half` holds
// the 36 vectors of a half-transformed tile. A transformed tile's entries are `entry` apart.
import { VECTOR, WIDE } from '../linalg/simd';
import {
  gatherInputGradient,
  gatherKernelGradient,
  gatherOutput,
  spreadInput,
  spreadKernel,
  spreadOutputGradient,
} from './transforms';

export const HALF_BYTES: usize = 36 * VECTOR;


@inline
function spreadInputs(
  whole: bool,
  x: usize,
  pixel: usize,
  row: usize,
  floors: usize,
  to: usize,
  entry: usize,
  half: usize,
): void {
  for (let j: usize = 0; j < 6; j++)
    spreadInput(whole, x + j * pixel, row, half + j * VECTOR, 6 * VECTOR, true, floors);
  for (let i: usize = 0; i < 6; i++)
    spreadInput(whole, half + 6 * i * VECTOR, VECTOR, to + 6 * i * entry, entry, false, 0);
}

export function loadInputTile(
  bytes: usize,
  x: usize,
  pixel: usize,
  row: usize,
  floors: usize,
  to: usize,
  entry: usize,
  half: usize,
): void {
  let c: usize = 0;
  for (; c + VECTOR <= bytes; c += VECTOR)
    spreadInputs(true, x + c, pixel, row, floors + c, to + c, entry, half);
  if (WIDE && c < bytes) spreadInputs(false, x + c, pixel, row, floors + c, to + c, entry, half);
}


@inline
function gatherOutputs(
  whole: bool,
  from: usize,
  entry: usize,
  y: usize,
  pixel: usize,
  row: usize,
  adds: bool,
  toAddend: usize,
  half: usize,
): void {
  for (let j: usize = 0; j < 6; j++)
    gatherOutput(whole, from + j * entry, 6 * entry, half + j * VECTOR, 6 * VECTOR, false, 0);
  for (let i: usize = 0; i < 4; i++) {
    if (adds)
      gatherOutput(whole, half + 6 * i * VECTOR, VECTOR, y + i * row, pixel, true, toAddend);
    else gatherOutput(whole, half + 6 * i * VECTOR, VECTOR, y + i * row, pixel, false, 0);
  }
}

export function storeOutputTile(
  bytes: usize,
  from: usize,
  entry: usize,
  y: usize,
  pixel: usize,
  row: usize,
  adds: bool,
  toAddend: usize,
  half: usize,
): void {
  let c: usize = 0;
  for (; c + VECTOR <= bytes; c += VECTOR)
    gatherOutputs(true, from + c, entry, y + c, pixel, row, adds, toAddend, half);
  if (WIDE && c < bytes)
    gatherOutputs(false, from + c, entry, y + c, pixel, row, adds, toAddend, half);
}


@inline
function spreadGradients(
  whole: bool,
  dy: usize,
  pixel: usize,
  row: usize,
  to: usize,
  entry: usize,
  half: usize,
): void {
  for (let j: usize = 0; j < 4; j++)
    spreadOutputGradient(whole, dy + j * pixel, row, half + j * VECTOR, 4 * VECTOR);
  for (let i: usize = 0; i < 6; i++)
    spreadOutputGradient(whole, half + 4 * i * VECTOR, VECTOR, to + 6 * i * entry, entry);
}

export function loadGradientTile(
  bytes: usize,
  dy: usize,
  pixel: usize,
  row: usize,
  to: usize,
  entry: usize,
  half: usize,
): void {
  let c: usize = 0;
  for (; c + VECTOR <= bytes; c += VECTOR)
    spreadGradients(true, dy + c, pixel, row, to + c, entry, half);
  if (WIDE && c < bytes) spreadGradients(false, dy + c, pixel, row, to + c, entry, half);
}


@inline
function gatherGradients(
  whole: bool,
  from: usize,
  entry: usize,
  dx: usize,
  pixel: usize,
  row: usize,
  toInput: usize,
  floors: usize,
  half: usize,
): void {
  for (let j: usize = 0; j < 6; j++)
    gatherInputGradient(
      whole,
      from + j * entry,
      6 * entry,
      half + j * VECTOR,
      6 * VECTOR,
      false,
      0,
      0,
    );
  for (let i: usize = 0; i < 6; i++)
    gatherInputGradient(
      whole,
      half + 6 * i * VECTOR,
      VECTOR,
      dx + i * row,
      pixel,
      true,
      toInput,
      floors,
    );
}

export function addGradientTile(
  bytes: usize,
  from: usize,
  entry: usize,
  dx: usize,
  pixel: usize,
  row: usize,
  toInput: usize,
  floors: usize,
  half: usize,
): void {
  let c: usize = 0;
  for (; c + VECTOR <= bytes; c += VECTOR)
    gatherGradients(true, from + c, entry, dx + c, pixel, row, toInput, floors + c, half);
  if (WIDE && c < bytes)
    gatherGradients(false, from + c, entry, dx + c, pixel, row, toInput, floors + c, half);
}

/** [9, count] → [36, count], with `count` a multiple of 8. */
export function transformKernel(count: usize, kernel: usize, to: usize, half: usize): void {
  const bytes: usize = 4 * count;
  for (let c: usize = 0; c < bytes; c += VECTOR) {
    for (let j: usize = 0; j < 3; j++)
      spreadKernel(true, kernel + c + j * bytes, 3 * bytes, half + j * VECTOR, 3 * VECTOR);
    for (let i: usize = 0; i < 6; i++)
      spreadKernel(true, half + 3 * i * VECTOR, VECTOR, to + c + 6 * i * bytes, bytes);
  }
}

/** The transpose of transformKernel. */
export function untransformKernelGradient(
  count: usize,
  from: usize,
  kernel: usize,
  half: usize,
): void {
  const bytes: usize = 4 * count;
  for (let c: usize = 0; c < bytes; c += VECTOR) {
    for (let i: usize = 0; i < 6; i++)
      gatherKernelGradient(true, from + c + 6 * i * bytes, bytes, half + 3 * i * VECTOR, VECTOR);
    for (let j: usize = 0; j < 3; j++)
      gatherKernelGradient(true, half + j * VECTOR, 3 * VECTOR, kernel + c + j * bytes, 3 * bytes);
  }
}
