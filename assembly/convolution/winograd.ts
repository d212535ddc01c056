// 3 × 3 convolution and both its gradients by Winograd's F(4×4, 3×3): a quarter of the multiplications.
//
// An image is [sample, side, side, pixel] with side = 4·tiles + 2: a zero border, then whole 4 × 4
// tiles. `inputs` and `outputs` count channels and are multiples of four; `…Pixel` is an image's
// floats per pixel. Tiles go through `scratch` in blocks, [36, BLOCK, channels], that stay in the second-level cache.
import { gemm } from '../linalg/gemm';
import { copyRows } from '../linalg/layout';
import {
  addGradientTile,
  HALF_BYTES,
  loadGradientTile,
  loadInputTile,
  storeOutputTile,
} from './tiles';

const BLOCK: usize = 28;
// The transformed entry that adds equally to all 16 outputs of a tile, and so carries the bias.
const BIAS_ENTRY: usize = 7;

export function scratchFloats(inputs: usize, outputs: usize): usize {
  return 36 * BLOCK * (inputs + outputs) + HALF_BYTES / 4;
}

/** Index of the top left pixel of a tile's 6 × 6 input. */
@inline
function tileOrigin(tile: usize, tiles: usize): usize {
  const side: usize = 4 * tiles + 2,
    band = tile / tiles;
  return ((band / tiles) * side + 4 * (band % tiles)) * side + 4 * (tile % tiles);
}

/** y = kernel ⋆ max(x, floors) + bias + addend. `kernel` is transformed, [36, inputs, outputs]; `addend` may be 0. */
export function convolve(
  samples: usize,
  tiles: usize,
  inputs: usize,
  outputs: usize,
  x: usize,
  xPixel: usize,
  floors: usize,
  y: usize,
  yPixel: usize,
  addend: usize,
  kernel: usize,
  bias: usize,
  scratch: usize,
): void {
  const side: usize = 4 * tiles + 2,
    total = samples * tiles * tiles;
  const inBytes: usize = 4 * inputs,
    outBytes: usize = 4 * outputs;
  const xBlock = scratch,
    yBlock = xBlock + 36 * BLOCK * inBytes,
    half = yBlock + 36 * BLOCK * outBytes;
  for (let first: usize = 0; first < total; first += BLOCK) {
    const count = min(BLOCK, total - first);
    for (let t: usize = 0; t < count; t++) {
      const origin = x + 4 * xPixel * tileOrigin(first + t, tiles);
      loadInputTile(
        inBytes,
        origin,
        4 * xPixel,
        4 * xPixel * side,
        floors,
        xBlock + t * inBytes,
        BLOCK * inBytes,
        half,
      );
    }
    for (let e: usize = 0; e < 36; e++) {
      gemm(
        count,
        outputs,
        inputs,
        xBlock + e * BLOCK * inBytes,
        inputs,
        1,
        kernel + e * inputs * outBytes,
        outputs,
        yBlock + e * BLOCK * outBytes,
        outputs,
        false,
      );
    }
    copyRows(count, outputs, bias, 0, yBlock + BIAS_ENTRY * BLOCK * outBytes, outputs, true);
    for (let t: usize = 0; t < count; t++) {
      const origin = y + 4 * yPixel * (tileOrigin(first + t, tiles) + side + 1);
      storeOutputTile(
        outBytes,
        yBlock + t * outBytes,
        BLOCK * outBytes,
        origin,
        4 * yPixel,
        4 * yPixel * side,
        addend != 0,
        addend - y,
        half,
      );
    }
  }
}

/**
 * Adds to dx (its border too) and dBias, and sets dKernel, transformed, [36, inputs, outputs].
 * `transposed` is the transformed kernel as [36, outputs, inputs].
 */
export function convolveBackward(
  samples: usize,
  tiles: usize,
  inputs: usize,
  outputs: usize,
  x: usize,
  dx: usize,
  xPixel: usize,
  floors: usize,
  dy: usize,
  yPixel: usize,
  transposed: usize,
  dKernel: usize,
  dBias: usize,
  scratch: usize,
): void {
  const side: usize = 4 * tiles + 2,
    total = samples * tiles * tiles;
  const inBytes: usize = 4 * inputs,
    outBytes: usize = 4 * outputs;
  const xBlock = scratch,
    yBlock = xBlock + 36 * BLOCK * inBytes,
    half = yBlock + 36 * BLOCK * outBytes;
  for (let first: usize = 0; first < total; first += BLOCK) {
    const count = min(BLOCK, total - first);
    for (let t: usize = 0; t < count; t++) {
      const origin = tileOrigin(first + t, tiles);
      loadInputTile(
        inBytes,
        x + 4 * xPixel * origin,
        4 * xPixel,
        4 * xPixel * side,
        floors,
        xBlock + t * inBytes,
        BLOCK * inBytes,
        half,
      );
      loadGradientTile(
        outBytes,
        dy + 4 * yPixel * (origin + side + 1),
        4 * yPixel,
        4 * yPixel * side,
        yBlock + t * outBytes,
        BLOCK * outBytes,
        half,
      );
    }
    copyRows(count, outputs, yBlock + BIAS_ENTRY * BLOCK * outBytes, outputs, dBias, 0, true);
    for (let e: usize = 0; e < 36; e++) {
      const xEntry = xBlock + e * BLOCK * inBytes,
        yEntry = yBlock + e * BLOCK * outBytes;
      const offset = e * inputs * outBytes;
      gemm(
        inputs,
        outputs,
        count,
        xEntry,
        1,
        inputs,
        yEntry,
        outputs,
        dKernel + offset,
        outputs,
        first > 0,
      );
      gemm(
        count,
        inputs,
        outputs,
        yEntry,
        outputs,
        1,
        transposed + offset,
        inputs,
        xEntry,
        inputs,
        false,
      );
    }
    for (let t: usize = 0; t < count; t++) {
      const origin = dx + 4 * xPixel * tileOrigin(first + t, tiles);
      addGradientTile(
        inBytes,
        xBlock + t * inBytes,
        BLOCK * inBytes,
        origin,
        4 * xPixel,
        4 * xPixel * side,
        x - dx,
        floors,
        half,
      );
    }
  }
}
