import {
  multiplyRadially,
  nodePosition,
  pointInDisc,
  scaleToPeak,
  smoothWindow,
  type Family,
} from './grid.js';

const SIGMA = 0.04;

export const drawSmooth: Family = (size, random) => {
  const image = new Float32Array(size * size);
  for (let bump = 0; bump < 30; bump++) {
    // A Gaussian is a product of one profile in x and one in y.
    const [alongX, alongY] = pointInDisc(0.4, random).map((centre) =>
      new Float64Array(size).map((_, i) =>
        Math.exp(-0.5 * ((nodePosition(i, size) - centre) / SIGMA) ** 2),
      ),
    );
    const height = random.uniform(-1, 1);
    for (let y = 0; y < size; y++) {
      const rowHeight = height * alongY[y];
      if (Math.abs(rowHeight) < 1e-12) continue;
      for (let x = 0; x < size; x++) image[y * size + x] += rowHeight * alongX[x];
    }
  }
  multiplyRadially(image, size, smoothWindow);
  scaleToPeak(image, 0.2);
  return image;
};
