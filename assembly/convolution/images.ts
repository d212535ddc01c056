// Moves between the bordered images of winograd.ts. `size` counts an image's real pixels a side.
import { copyRows } from '../linalg/layout';


@inline
function sideOf(size: usize): usize {
  return ((size + 3) & ~3) + 2;
}


@inline
function rowStart(image: usize, size: usize, pixel: usize, sample: usize, y: usize): usize {
  return image + 4 * pixel * ((sample * sideOf(size) + y + 1) * sideOf(size) + 1);
}

/** Zeroes what the last tiles cover beyond the real pixels. */
export function clearOverhang(samples: usize, size: usize, image: usize, pixel: usize): void {
  const covered = sideOf(size) - 2;
  if (covered == size) return;
  for (let row: usize = 0; row < samples * covered; row++) {
    const y = row % covered,
      kept = y < size ? size : 0;
    memory.fill(
      rowStart(image, size, pixel, row / covered, y) + 4 * pixel * kept,
      0,
      4 * pixel * (covered - kept),
    );
  }
}

/** Space to depth or back: each 2 × 2 block of `fine` is one pixel [dy, dx, channel] of `coarse`. */
export function exchangeBlocks(
  samples: usize,
  size: usize,
  channels: usize,
  fine: usize,
  finePixel: usize,
  coarse: usize,
  coarsePixel: usize,
  toCoarse: bool,
  accumulate: bool,
): void {
  for (let row: usize = 0; row < samples * size; row++) {
    const sample = row / size,
      y = row % size;
    for (let dx: usize = 0; dx < 2; dx++) {
      const fineRow = rowStart(fine, size, finePixel, sample, y) + 4 * finePixel * dx;
      const coarseRow =
        rowStart(coarse, (size + 1) / 2, coarsePixel, sample, y / 2) +
        4 * channels * (2 * (y % 2) + dx);
      const count = (size + 1 - dx) / 2;
      if (toCoarse)
        copyRows(count, channels, fineRow, 2 * finePixel, coarseRow, coarsePixel, accumulate);
      else copyRows(count, channels, coarseRow, coarsePixel, fineRow, 2 * finePixel, accumulate);
    }
  }
}
