// The two figures by which papers on imaging compare pictures, with scikit-image's defaults.
// Both take the real part of η, and are NaN where they have no meaning.
import type { Medium } from '../core/types.js';

const WINDOW = 7;

/** The greatest value less the least. A uniform picture has no scale. */
function rangeOf({ eta }: Medium): number {
  let [least, greatest] = [Infinity, -Infinity];
  for (const value of eta) [least, greatest] = [Math.min(least, value), Math.max(greatest, value)];
  return greatest - least || NaN;
}

/** PSNR, in decibels. The peak is the range of the truth. */
export function peakSignalToNoise(estimate: Medium, truth: Medium): number {
  let squares = 0;
  for (let i = 0; i < truth.eta.length; i++) squares += (estimate.eta[i] - truth.eta[i]) ** 2;
  return 10 * Math.log10((rangeOf(truth) ** 2 * truth.eta.length) / squares);
}

/** SSIM (Wang and others, 2004): the mean over all 7 × 7 windows that lie within the picture. */
export function structuralSimilarity(estimate: Medium, truth: Medium): number {
  const { size } = truth;
  const range = rangeOf(truth);
  const [meanFloor, varianceFloor] = [(0.01 * range) ** 2, (0.03 * range) ** 2];
  const count = WINDOW ** 2;

  function similarityAt(corner: number): number {
    let [sumA, sumB, squares, products] = [0, 0, 0, 0];
    for (let row = corner; row < corner + WINDOW * size; row += size) {
      for (let node = row; node < row + WINDOW; node++) {
        const a = estimate.eta[node];
        const b = truth.eta[node];
        sumA += a;
        sumB += b;
        squares += a * a + b * b;
        products += a * b;
      }
    }
    const [meanSquares, meanProduct] = [sumA ** 2 + sumB ** 2, sumA * sumB].map(
      (sum) => sum / count ** 2,
    );
    const variances = (squares - count * meanSquares) / (count - 1);
    const covariance = (products - count * meanProduct) / (count - 1);
    return (
      ((2 * meanProduct + meanFloor) * (2 * covariance + varianceFloor)) /
      ((meanSquares + meanFloor) * (variances + varianceFloor))
    );
  }

  const positions = Math.max(0, size - WINDOW + 1);
  let sum = 0;
  for (let y = 0; y < positions; y++)
    for (let x = 0; x < positions; x++) sum += similarityAt(y * size + x);
  return sum / positions ** 2;
}
