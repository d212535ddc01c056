// Triangles and squares. On the grid they are whole pixels, with no anti-aliasing; off it, true shapes of the same area.
import { DEFAULT_SIZE } from '../core/geometry.js';
import type { Random } from '../core/random.js';
import type { Point } from '../core/types.js';
import { pointInDisc, scalePixels, type Family } from './grid.js';

const CONTRAST = 0.2;
const CENTRE_RADIUS = 0.35;

interface Block {
  /** In pixels at size 80. */
  side: number;
  centre: Point;
  /** For a triangle: along x and y, 1 if its legs run up that axis from the right angle, or else −1. */
  legs?: Point;
}

const TRIANGLE_LEGS: Point[] = [
  [1, -1],
  [-1, -1],
  [-1, 1],
  [1, 1],
];

/** A triangle keeps its diagonal. */
function addPixels(image: Float32Array, size: number, { side, centre, legs }: Block): void {
  const width = Math.max(1, Math.round(scalePixels(side, size)));
  const middle = (width - 1) / 2;
  const [left, bottom] = centre.map((place) => Math.round((place + 0.5) * (size - 1) - middle));
  for (let row = 0; row < width; row++) {
    for (let column = 0; column < width; column++) {
      if (legs && legs[0] * (column - middle) + legs[1] * (row - middle) > 0) continue;
      image[(bottom + row) * size + left + column] += CONTRAST;
    }
  }
}

/** Each node gets the exact share of its cell that the shape covers. */
function addShape(image: Float32Array, size: number, { side, centre, legs }: Block): void {
  const width = ((legs ? Math.sqrt(side * (side + 1)) : side) * (size - 1)) / (DEFAULT_SIZE - 1);
  // Along each axis: the cells that the block meets, and their ends as distances from its corner.
  const [columns, rows] = centre.map((place, axis) => {
    const middle = (place + 0.5) * (size - 1);
    const [first, last] = [-1, 1].map((end) => Math.round(middle + (end * width) / 2));
    return Array.from({ length: last - first + 1 }, (_, i) => {
      const distance = (legs?.[axis] ?? 1) * (first + i - middle) + width / 2;
      const [from, to] = [Math.max(0, distance - 0.5), Math.min(width, distance + 0.5)];
      return { node: first + i, from, to };
    });
  });
  const areaBeyond = (x: number, y: number): number =>
    legs ? Math.max(0, width - x - y) ** 2 / 2 : (width - x) * (width - y);
  for (const y of rows) {
    const strip = (x: number): number => areaBeyond(x, y.from) - areaBeyond(x, y.to);
    for (const x of columns)
      image[y.node * size + x.node] += CONTRAST * (strip(x.from) - strip(x.to));
  }
}

function drawBlocks(size: number, blocks: Block[], offGrid?: boolean): Float32Array {
  const image = new Float32Array(size * size);
  for (const block of blocks) (offGrid ? addShape : addPixels)(image, size, block);
  return image;
}

const randomCentre = (random: Random): Point => pointInDisc(CENTRE_RADIUS, random);

/** Each triangle's side is drawn from `sides`. */
export function trianglesOf(sides: number[]): Family {
  return (size, random, offGrid) => {
    const blocks = Array.from({ length: random.integer(1, 10) }, () => ({
      side: sides[random.integer(0, sides.length - 1)],
      legs: TRIANGLE_LEGS[random.integer(0, 3)],
      centre: randomCentre(random),
    }));
    return drawBlocks(size, blocks, offGrid);
  };
}

export const drawSquares: Family = (size, random, offGrid) => {
  const blocks = Array.from({ length: 20 }, () => ({ side: 10, centre: randomCentre(random) }));
  return drawBlocks(size, blocks, offGrid);
};
