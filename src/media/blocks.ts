// Triangles and squares: shapes of whole pixels, with no anti-aliasing.
import type { Random } from '../core/random.js';
import { pointInDisc, scalePixels, type Family } from './grid.js';

const CONTRAST = 0.2;
const CENTRE_RADIUS = 0.35;

/** Whether a pixel of a block belongs to the shape. Rows and columns run from 0 to `last`. */
type Mask = (row: number, column: number, last: number) => boolean;

/** The lower triangle with its diagonal, turned by each multiple of 90°. */
const TRIANGLE_TURNS: Mask[] = [
  (row, column) => column <= row,
  (row, column, last) => row + column >= last,
  (row, column) => column >= row,
  (row, column, last) => row + column <= last,
];

function addBlock(image: Float32Array, size: number, side: number, mask: Mask, random: Random) {
  const width = Math.max(1, Math.round(scalePixels(side, size)));
  const [left, bottom] = pointInDisc(CENTRE_RADIUS, random).map((centre) =>
    Math.round((centre + 0.5) * (size - 1) - (width - 1) / 2),
  );
  for (let row = 0; row < width; row++) {
    for (let column = 0; column < width; column++) {
      if (mask(row, column, width - 1)) image[(bottom + row) * size + left + column] += CONTRAST;
    }
  }
}

/** Each triangle's side, in pixels at size 80, is drawn from `sides`. */
export function drawTriangles(size: number, random: Random, sides: number[]): Float32Array {
  const image = new Float32Array(size * size);
  for (let left = random.integer(1, 10); left > 0; left--) {
    const side = sides[random.integer(0, sides.length - 1)];
    addBlock(image, size, side, TRIANGLE_TURNS[random.integer(0, 3)], random);
  }
  return image;
}

export const drawSquares: Family = (size, random) => {
  const image = new Float32Array(size * size);
  for (let i = 0; i < 20; i++) addBlock(image, size, 10, () => true, random);
  return image;
};
