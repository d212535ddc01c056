// One factor applied from both sides: y[child] = T[child]* x[parent] T[child], where T[child] is
// block diagonal, [blocks, inputs, outputs]. Pairs of different children are never formed, because
// they cannot reach the diagonal of the final product. x and y are stacks of square matrices.
//
// With `triangular` the product is Tᵀ x T, a quadratic form, for which the blocks on and above the
// diagonal suffice. The others are neither read nor written, but for those that the next factor
// merges into a diagonal block, which are set to zero.
import { storeVector, VECTOR } from '../linalg/simd';
import {
  Adding,
  COMPLEX,
  Conjugated,
  contract,
  correlate,
  ELEMENT,
  pitchOf,
  Plain,
  Setting,
} from './lanes';

/** strip = T* x or Tᵀ x, for `columns` columns of one block's rows. */
function multiplyLeft(
  strip: usize,
  x: usize,
  w: usize,
  pitch: usize,
  columns: usize,
  inputs: usize,
  outputs: usize,
  conjugate: bool,
): void {
  const row = outputs * COMPLEX;
  if (conjugate)
    contract<Conjugated, Setting>(
      strip,
      ELEMENT,
      pitch,
      x,
      ELEMENT,
      pitch,
      w,
      row,
      COMPLEX,
      columns,
      inputs,
      outputs,
    );
  else
    contract<Plain, Setting>(
      strip,
      ELEMENT,
      pitch,
      x,
      ELEMENT,
      pitch,
      w,
      row,
      COMPLEX,
      columns,
      inputs,
      outputs,
    );
}

/** y = strip T, from block `first` on. */
function multiplyRight(
  y: usize,
  strip: usize,
  w: usize,
  first: usize,
  blocks: usize,
  inputs: usize,
  outputs: usize,
): void {
  for (let q = first; q < blocks; q++) {
    contract<Plain, Setting>(
      y + q * outputs * ELEMENT,
      pitchOf(blocks * outputs),
      ELEMENT,
      strip + q * inputs * ELEMENT,
      pitchOf(blocks * inputs),
      ELEMENT,
      w + q * inputs * outputs * COMPLEX,
      outputs * COMPLEX,
      COMPLEX,
      outputs,
      inputs,
      outputs,
    );
  }
}

function clearBlock(y: usize, pitch: usize, side: usize): void {
  for (let row = y; row < y + side * pitch; row += pitch) {
    for (let at = row; at < row + side * ELEMENT; at += VECTOR) storeVector(at, f32x4.splat(0));
  }
}

/** `half` receives the left product if `keep` is set, and is otherwise scratch for one block's rows. */
export function sandwich(
  y: usize,
  half: usize,
  x: usize,
  w: usize,
  parents: usize,
  children: usize,
  blocks: usize,
  inputs: usize,
  outputs: usize,
  triangular: bool,
  keep: bool,
): void {
  const side = blocks * inputs,
    pitch = pitchOf(side),
    block = inputs * outputs * COMPLEX;
  const yPitch = pitchOf(blocks * outputs);
  for (let node: usize = 0; node < parents * children; node++) {
    const source = x + (node / children) * side * pitch;
    for (let p: usize = 0; p < blocks; p++) {
      const first: usize = triangular ? p : 0,
        skipped = first * inputs * ELEMENT;
      multiplyLeft(
        half + skipped,
        source + p * inputs * pitch + skipped,
        w + p * block,
        pitch,
        side - first * inputs,
        inputs,
        outputs,
        !triangular,
      );
      multiplyRight(y, half, w, first, blocks, inputs, outputs);
      if (first & 1) clearBlock(y + (p - 1) * outputs * ELEMENT, yPitch, outputs);
      if (keep) half += outputs * pitch;
      y += outputs * yPitch;
    }
    w += blocks * block;
  }
}

/** strip = dy T*, from block `first` on. */
function multiplyRightBack(
  strip: usize,
  dy: usize,
  w: usize,
  first: usize,
  blocks: usize,
  inputs: usize,
  outputs: usize,
): void {
  for (let q = first; q < blocks; q++) {
    contract<Conjugated, Setting>(
      strip + q * inputs * ELEMENT,
      pitchOf(blocks * inputs),
      ELEMENT,
      dy + q * outputs * ELEMENT,
      pitchOf(blocks * outputs),
      ELEMENT,
      w + q * inputs * outputs * COMPLEX,
      COMPLEX,
      outputs * COMPLEX,
      outputs,
      outputs,
      inputs,
    );
  }
}

/** dx (+)= T strip, or with conj(T). */
function multiplyLeftBack(
  dx: usize,
  strip: usize,
  w: usize,
  pitch: usize,
  columns: usize,
  inputs: usize,
  outputs: usize,
  conjugate: bool,
  add: bool,
): void {
  const row = outputs * COMPLEX;
  if (conjugate && add)
    contract<Conjugated, Adding>(
      dx,
      ELEMENT,
      pitch,
      strip,
      ELEMENT,
      pitch,
      w,
      COMPLEX,
      row,
      columns,
      outputs,
      inputs,
    );
  else if (conjugate)
    contract<Conjugated, Setting>(
      dx,
      ELEMENT,
      pitch,
      strip,
      ELEMENT,
      pitch,
      w,
      COMPLEX,
      row,
      columns,
      outputs,
      inputs,
    );
  else if (add)
    contract<Plain, Adding>(
      dx,
      ELEMENT,
      pitch,
      strip,
      ELEMENT,
      pitch,
      w,
      COMPLEX,
      row,
      columns,
      outputs,
      inputs,
    );
  else
    contract<Plain, Setting>(
      dx,
      ELEMENT,
      pitch,
      strip,
      ELEMENT,
      pitch,
      w,
      COMPLEX,
      row,
      columns,
      outputs,
      inputs,
    );
}

/** Adds to `dw`. Sets `dx`, or adds to it if `add` is set, or skips it if it is 0. */
export function sandwichGradient(
  dx: usize,
  dw: usize,
  dy: usize,
  half: usize,
  x: usize,
  w: usize,
  strip: usize,
  parents: usize,
  children: usize,
  blocks: usize,
  inputs: usize,
  outputs: usize,
  triangular: bool,
  add: bool,
): void {
  const side = blocks * inputs,
    pitch = pitchOf(side),
    block = inputs * outputs * COMPLEX;
  const ySide = blocks * outputs,
    yPitch = pitchOf(ySide),
    row = outputs * COMPLEX;
  for (let node: usize = 0; node < parents * children; node++) {
    for (let p: usize = 0; p < blocks; p++) {
      const first: usize = triangular ? p : 0,
        skipped = first * inputs * ELEMENT,
        columns = side - first * inputs;
      const rows = ((node / children) * side + p * inputs) * pitch + skipped;
      multiplyRightBack(strip, dy + p * outputs * yPitch, w, first, blocks, inputs, outputs);
      correlate(
        dw + p * block,
        row,
        COMPLEX,
        x + rows,
        ELEMENT,
        pitch,
        inputs,
        strip + skipped,
        ELEMENT,
        pitch,
        outputs,
        columns,
        triangular ? 1 : -1,
      );
      if (!dx) continue;
      multiplyLeftBack(
        dx + rows,
        strip + skipped,
        w + p * block,
        pitch,
        columns,
        inputs,
        outputs,
        triangular,
        add || node % children != 0,
      );
    }
    for (let q: usize = 0; q < blocks; q++) {
      correlate(
        dw + q * block,
        row,
        COMPLEX,
        half + q * inputs * ELEMENT,
        pitch,
        ELEMENT,
        inputs,
        dy + q * outputs * ELEMENT,
        yPitch,
        ELEMENT,
        outputs,
        triangular ? (q + 1) * outputs : ySide,
        1,
      );
    }
    half += ySide * pitch;
    dy += ySide * yPitch;
    w += blocks * block;
    dw += blocks * block;
  }
}
