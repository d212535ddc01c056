// One factor applied from both sides: y[child] = T[child]* x[parent] T[child], where T[child] is
// block diagonal, [blocks, inputs, outputs]. Pairs of different children are never formed, because
// they cannot reach the diagonal of the final product. x and y are stacks of square matrices.
import { COMPLEX, contract, correlate, ELEMENT, pitchOf } from './lanes';

/** strip = T* x, for the rows of one block. */
function multiplyLeft(strip: usize, x: usize, w: usize, side: usize, inputs: usize, outputs: usize): void {
  const pitch = pitchOf(side);
  contract(strip, ELEMENT, pitch, x, ELEMENT, pitch, w, outputs * COMPLEX, COMPLEX, side, inputs, outputs, true, false);
}

/** y = strip T */
function multiplyRight(y: usize, strip: usize, w: usize, blocks: usize, inputs: usize, outputs: usize): void {
  for (let q: usize = 0; q < blocks; q++) {
    contract(
      y + q * outputs * ELEMENT, pitchOf(blocks * outputs), ELEMENT,
      strip + q * inputs * ELEMENT, pitchOf(blocks * inputs), ELEMENT,
      w + q * inputs * outputs * COMPLEX, outputs * COMPLEX, COMPLEX,
      outputs, inputs, outputs, false, false,
    );
  }
}

/** `half` receives T* x if `keep` is set, and is otherwise scratch for one block's rows. */
export function sandwich(
  y: usize, half: usize, x: usize, w: usize,
  parents: usize, children: usize, blocks: usize, inputs: usize, outputs: usize, keep: bool,
): void {
  const side = blocks * inputs, pitch = pitchOf(side), block = inputs * outputs * COMPLEX;
  for (let node: usize = 0; node < parents * children; node++) {
    const source = x + (node / children) * side * pitch;
    for (let p: usize = 0; p < blocks; p++) {
      multiplyLeft(half, source + p * inputs * pitch, w + p * block, side, inputs, outputs);
      multiplyRight(y, half, w, blocks, inputs, outputs);
      if (keep) half += outputs * pitch;
      y += outputs * pitchOf(blocks * outputs);
    }
    w += blocks * block;
  }
}

/** strip = dy T* */
function multiplyRightBack(strip: usize, dy: usize, w: usize, blocks: usize, inputs: usize, outputs: usize): void {
  for (let q: usize = 0; q < blocks; q++) {
    contract(
      strip + q * inputs * ELEMENT, pitchOf(blocks * inputs), ELEMENT,
      dy + q * outputs * ELEMENT, pitchOf(blocks * outputs), ELEMENT,
      w + q * inputs * outputs * COMPLEX, COMPLEX, outputs * COMPLEX,
      outputs, outputs, inputs, true, false,
    );
  }
}

/** dx (+)= T strip */
function multiplyLeftBack(dx: usize, strip: usize, w: usize, side: usize, inputs: usize, outputs: usize, add: bool): void {
  const pitch = pitchOf(side), row = outputs * COMPLEX;
  if (add) contract(dx, ELEMENT, pitch, strip, ELEMENT, pitch, w, COMPLEX, row, side, outputs, inputs, false, true);
  else contract(dx, ELEMENT, pitch, strip, ELEMENT, pitch, w, COMPLEX, row, side, outputs, inputs, false, false);
}

/** Adds to `dw`. Sets `dx`, or adds to it if `add` is set, or skips it if it is 0. */
export function sandwichGradient(
  dx: usize, dw: usize, dy: usize, half: usize, x: usize, w: usize, strip: usize,
  parents: usize, children: usize, blocks: usize, inputs: usize, outputs: usize, add: bool,
): void {
  const side = blocks * inputs, pitch = pitchOf(side), block = inputs * outputs * COMPLEX;
  const ySide = blocks * outputs, yPitch = pitchOf(ySide), row = outputs * COMPLEX;
  for (let node: usize = 0; node < parents * children; node++) {
    for (let p: usize = 0; p < blocks; p++) {
      const rows = ((node / children) * side + p * inputs) * pitch;
      multiplyRightBack(strip, dy + p * outputs * yPitch, w, blocks, inputs, outputs);
      correlate(dw + p * block, row, COMPLEX, x + rows, ELEMENT, pitch, inputs, strip, ELEMENT, pitch, outputs, side, -1);
      if (dx) multiplyLeftBack(dx + rows, strip, w + p * block, side, inputs, outputs, add || node % children != 0);
    }
    for (let q: usize = 0; q < blocks; q++) {
      correlate(
        dw + q * block, row, COMPLEX,
        half + q * inputs * ELEMENT, pitch, ELEMENT, inputs,
        dy + q * outputs * ELEMENT, yPitch, ELEMENT, outputs,
        ySide, 1,
      );
    }
    half += ySide * pitch;
    dy += ySide * yPitch;
    w += blocks * block;
    dw += blocks * block;
  }
}
