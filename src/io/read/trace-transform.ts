// One real trace as complex amplitudes.
import { polar } from '../../numerics/complex.js';
import { fft, rootsOfUnity } from '../../numerics/fft.js';
import { addScaled } from '../../numerics/vectors.js';

/** From samples, of which the first has the index `first`, to their share of the amplitudes, [frequency, re/im]. */
type Transform = (samples: Float64Array, first: number) => Float64Array;

/** Fewer frequencies are quicker by direct sums. */
const LEAST_FOR_FFT = 12;

function bySums(cycles: number[], weights: Float64Array): Transform {
  const kernels = cycles.map((cycle) =>
    Float64Array.from([...weights].flatMap((weight, t) => polar(weight, 2 * Math.PI * cycle * t))),
  );
  const sums = new Float64Array(2 * cycles.length);
  return (samples, first) => {
    kernels.forEach((kernel, f) => {
      let [re, im] = [0, 0];
      for (let t = 0, at = 2 * first; t < samples.length; t++, at += 2) {
        re += samples[t] * kernel[at];
        im += samples[t] * kernel[at + 1];
      }
      sums[2 * f] = re;
      sums[2 * f + 1] = im;
    });
    return sums;
  };
}

/** Nothing unless the frequencies are successive bins of a transform that holds the whole trace. */
function byFft(cycles: number[], weights: Float64Array): Transform | undefined {
  const length = Math.round(1 / (cycles[1] - cycles[0]));
  const lowest = Math.round(cycles[0] * length);
  const isOnBins = cycles.every((cycle, f) => Math.abs(cycle * length - lowest - f) < 1e-9);
  const isQuick = cycles.length >= LEAST_FOR_FFT && Number.isInteger(Math.log2(length));
  if (!isOnBins || !isQuick || length < weights.length) return undefined;
  const [padded, sums] = [length, 2 * cycles.length].map((count) => new Float64Array(count));
  const roots = rootsOfUnity(length, 1);
  return (samples, first) => {
    padded.fill(0);
    for (let t = 0; t < samples.length; t++) padded[first + t] = samples[t] * weights[first + t];
    // The even and the odd samples are transformed together, as the two parts of a complex trace.
    const both = fft(padded, 1);
    for (let i = 0, k = 2 * lowest; i < sums.length; i += 2, k += 2) {
      const oddRe = both[k + 1] + both[length - k + 1];
      const oddIm = both[length - k] - both[k];
      sums[i] = (both[k] + both[length - k] + roots[k] * oddRe - roots[k + 1] * oddIm) / 2;
      sums[i + 1] =
        (both[k + 1] - both[length - k + 1] + roots[k] * oddIm + roots[k + 1] * oddRe) / 2;
    }
    return sums;
  };
}

/** ∫ weights · (trace − its mean) exp(+iωt) dt. The mean would leak into every frequency between the Fourier bins. */
export function traceTransform(
  frequencies: number[],
  sampleRate: number,
  weights: Float64Array,
): Transform {
  const cycles = frequencies.map((frequency) => frequency / sampleRate);
  const steps = weights.map((weight) => weight / sampleRate);
  const transform = byFft(cycles, steps) ?? bySums(cycles, steps);
  const ofMean = transform(weights.slice().fill(1), 0).slice();
  const span = weights.reduce((sum, weight) => sum + weight);
  return (samples, first) => {
    let sum = 0;
    for (let t = 0; t < samples.length; t++) sum += samples[t] * weights[first + t];
    const amplitudes = transform(samples, first);
    addScaled(amplitudes, -sum / span, ofMean);
    return amplitudes;
  };
}
