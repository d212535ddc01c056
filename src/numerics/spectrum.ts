// Spectra of complex images, which are [re/im, y, x]. Spectra are [kx, ky, re/im], on a padded side.
import { fft } from './fft.js';

/** Nodes of zeros that keep an image from wrapping round onto itself. */
const MARGIN = 8;

/** The next side that has the factors 2 and 3 only. */
function paddedSide(size: number): number {
  const isSmooth = (n: number): boolean =>
    n === 1 || (n % 2 === 0 ? isSmooth(n / 2) : n % 3 === 0 && isSmooth(n / 3));
  let side = size + MARGIN;
  while (!isSmooth(side)) side++;
  return side;
}

/** Transforms the first `rows` rows and transposes, so two passes do both axes. */
function pass(values: Float64Array, side: number, sign: 1 | -1, rows = side): Float64Array {
  const result = new Float64Array(values.length);
  for (let row = 0; row < rows; row++) {
    const line = fft(values.subarray(2 * row * side, 2 * (row + 1) * side), sign);
    for (let k = 0, at = 2 * row; k < 2 * side; k += 2, at += 2 * side) {
      result[at] = line[k];
      result[at + 1] = line[k + 1];
    }
  }
  return result;
}

/** An image of one plane is real. */
export function spectrumOf(image: Float32Array, size: number): Float64Array {
  const [side, nodes] = [paddedSide(size), size * size];
  const padded = new Float64Array(2 * side * side);
  for (let i = 0; i < image.length; i++) {
    const node = i % nodes;
    padded[2 * (Math.floor(node / size) * side + (node % size)) + Number(i >= nodes)] = image[i];
  }
  return pass(pass(padded, side, -1, size), side, -1);
}

/** The image whose spectrum is `spectrum` times the real `response`, [kx, ky]. */
export function filteredImage(
  spectrum: Float64Array,
  response: Float64Array,
  size: number,
): Float32Array {
  const [side, nodes] = [paddedSide(size), size * size];
  const product = spectrum.map((value, i) => (value * response[i >> 1]) / side ** 2);
  const padded = pass(pass(product, side, 1), side, 1, size);
  const image = new Float32Array(2 * nodes);
  for (let node = 0; node < nodes; node++) {
    const at = 2 * (Math.floor(node / size) * side + (node % size));
    image[node] = padded[at];
    image[nodes + node] = padded[at + 1];
  }
  return image;
}
