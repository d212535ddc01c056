// The Born operator F of a far-field ring. Its data are Fourier samples at k = ω(r − s), so F* is a
// sum of plane waves and F*F a convolution: both become small real matrix products.
import type { Ring, RingMeasurement } from '../../core/types.js';
import type { MatrixProducts } from '../../wasm/matrix-products.js';

const WAVES_PER_PRODUCT = 128;

/** Re(amplitude · exp(i k·x)) */
type PlaneWave = [kx: number, ky: number, re: number, im: number];

/**
 * One wave for each line ±k that the ring samples. Swapping source and receiver negates k, and
 * with an even count so does reversing both, which folds the pairs four to one.
 */
function* foldedWaves({ frequencies, angles: n }: Ring, data: Float32Array): Iterable<PlaneWave> {
  const cos = Array.from({ length: n }, (_, j) => Math.cos((2 * Math.PI * j) / n));
  const sin = Array.from({ length: n }, (_, j) => Math.sin((2 * Math.PI * j) / n));
  const opposite = (j: number): number => (n % 2 ? j : (j + n / 2) % n);
  for (const [f, frequency] of frequencies.entries()) {
    const omega = 2 * Math.PI * frequency;
    const at = (s: number, r: number): number => 2 * ((f * n + s) * n + r);
    for (let s = 0; s < n; s++) {
      yield [0, 0, data[at(s, s)], 0];
      for (let r = s + 1; r < n; r++) {
        const [same, negated] = [at(opposite(r), opposite(s)), at(opposite(s), opposite(r))];
        const order = Math.min(same, negated) - at(s, r);
        if (order < 0) continue;
        let re = data[at(s, r)] + data[at(r, s)];
        let im = data[at(s, r) + 1] - data[at(r, s) + 1];
        if (order > 0) {
          re += data[same] + data[negated];
          im += data[same + 1] - data[negated + 1];
        }
        yield [omega * (cos[r] - cos[s]), omega * (sin[r] - sin[s]), re, im];
      }
    }
  }
}

/** The waves' sum on the nodes origin + i / (size − 1), as [y, x]. */
function sumWaves(
  kernels: MatrixProducts,
  waves: Iterable<PlaneWave>,
  size: number,
  origin: number,
): Float32Array {
  const depth = 2 * WAVES_PER_PRODUCT;
  const alongY = new Float32Array(size * depth);
  const alongX = new Float32Array(depth * size);
  const sum = new Float32Array(size * size);
  const trace = (
    out: Float32Array,
    at: number,
    step: number,
    gap: number,
    wave: number[],
  ): void => {
    const [k, amplitudeRe, amplitudeIm] = wave;
    const [turnRe, turnIm] = [Math.cos(k / (size - 1)), Math.sin(k / (size - 1))];
    const [startRe, startIm] = [Math.cos(k * origin), Math.sin(k * origin)];
    let re = amplitudeRe * startRe - amplitudeIm * startIm;
    let im = amplitudeRe * startIm + amplitudeIm * startRe;
    for (let i = 0; i < size; i++, at += step) {
      out[at] = re;
      out[at + gap] = im;
      const turned = re * turnRe - im * turnIm;
      im = re * turnIm + im * turnRe;
      re = turned;
    }
  };
  let filled = 0;
  const flush = (): void => {
    const part = kernels.multiply(alongY, alongX.fill(0, filled * size), depth);
    for (let i = 0; i < sum.length; i++) sum[i] += part[i];
    filled = 0;
  };
  for (const [kx, ky, re, im] of waves) {
    // Re(a·b) is the dot product of a with the conjugate of b.
    trace(alongY, filled, depth, 1, [ky, re, im]);
    trace(alongX, filled * size, 1, size, [-kx, 1, 0]);
    if ((filled += 2) === depth) flush();
  }
  flush();
  return sum;
}

/** Re F*Λ, as [y, x]. */
export function ringAdjoint(
  kernels: MatrixProducts,
  measurement: RingMeasurement,
  size: number,
): Float32Array {
  const sum = sumWaves(kernels, foldedWaves(measurement, measurement.data), size, -0.5);
  return sum.map((value) => value / (size - 1) ** 2);
}

/** With each frequency's columns scaled to norm 1, F*F is a convolution with this, [|Δy|, |Δx|]. */
export function ringKernel(kernels: MatrixProducts, ring: Ring, size: number): Float32Array {
  const ones = new Float32Array(2 * ring.frequencies.length * ring.angles ** 2);
  for (let i = 0; i < ones.length; i += 2) ones[i] = 1 / ring.angles ** 2;
  return sumWaves(kernels, foldedWaves(ring, ones), size, 0);
}
