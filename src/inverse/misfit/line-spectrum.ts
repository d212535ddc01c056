// A sinogram's lines as the plane waves that cross them. These stand for receivers in the far field, so
// waveform inversion can weigh them by their angle, as it does any rig's.
import type { Detector } from '../../forward/sinogram.js';
import { conjugated, products } from '../../numerics/complex-vectors.js';
import { polar } from '../../numerics/complex.js';
import { fft, signedMode } from '../../numerics/fft.js';
import type { LinearLink } from '../../numerics/links.js';

/** Waves nearer to grazing than this sine mostly miss the line. */
const STEEPEST = 0.9;
const FOCUS = { iterations: 300, tolerance: 1e-5 };

export class LineSpectrum {
  /** Each wave's angle to the direction of travel. */
  readonly angles: number[];
  private readonly waves: { bin: number; scale: number }[];
  private readonly count: number;

  /** `measured` is [source, pixel]. */
  constructor(
    { count, pitch, wavenumber: k }: Detector,
    private readonly measured: Float32Array,
  ) {
    const sineOf = (bin: number): number =>
      (2 * Math.PI * signedMode(bin, count)) / (count * pitch * k);
    const bins = Array.from({ length: count }, (_, bin) => bin).filter(
      (bin) => Math.abs(sineOf(bin)) <= STEEPEST,
    );
    this.count = count;
    this.angles = bins.map((bin) => Math.asin(sineOf(bin)));
    this.waves = bins.map((bin, i) => ({ bin, scale: (2 * pitch * Math.cos(this.angles[i])) / k }));
  }

  private masked(line: ArrayLike<number>, source: number): Float64Array {
    const values = Float64Array.from(line);
    for (let i = 0; i < values.length; i++)
      values[i] *= this.measured[source * this.count + (i >> 1)];
    return values;
  }

  /** For the sources from `first` on. */
  from(first: number): LinearLink<Float32Array> {
    return {
      apply: (pixels) => this.apply(pixels, first),
      adjoint: (values) => this.adjoint(values, first),
    };
  }

  /** From [source, pixel, re/im] to [source, wave, re/im], for sources from `first` on. */
  apply(pixels: Float32Array, first = 0): Float32Array {
    const { count, waves } = this;
    const out = new Float32Array((pixels.length / count) * waves.length);
    for (let s = 0, at = 0; at < out.length; s++) {
      const bins = fft(
        this.masked(pixels.subarray(2 * count * s, 2 * count * (s + 1)), first + s),
        -1,
      );
      for (const { bin, scale } of waves)
        [out[at++], out[at++]] = [scale * bins[2 * bin], scale * bins[2 * bin + 1]];
    }
    return out;
  }

  /**
   * The factors, [source, wave, re/im], by which each predicted line is moved along its beam to fit `data` best.
   * A microscope's focus is seldom known to a wavelength, and half of one would double the picture's error.
   */
  focusFactors(predicted: Float32Array, data: Float32Array, weights: Float64Array): Float64Array {
    const lags = this.angles.map((angle) => Math.cos(angle) - 1);
    const overlaps = products(data, conjugated(predicted));
    const factors = new Float64Array(predicted.length);
    for (let first = 0; 2 * first < predicted.length; first += lags.length) {
      // In radians along the beam. The curvature is its upper bound, so no step makes the fit worse.
      let shift = 0;
      for (let iteration = 0; iteration < FOCUS.iterations; iteration++) {
        let [slope, curvature] = [0, 0];
        lags.forEach((lag, wave) => {
          const at = first + wave;
          const [re, im] = [overlaps[2 * at], overlaps[2 * at + 1]];
          slope += weights[at] * lag * (im * Math.cos(lag * shift) - re * Math.sin(lag * shift));
          curvature += weights[at] * lag ** 2 * Math.sqrt(re * re + im * im);
        });
        if (!(Math.abs(slope) > FOCUS.tolerance * curvature)) break;
        shift += slope / curvature;
      }
      lags.forEach((lag, wave) => factors.set(polar(1, lag * shift), 2 * (first + wave)));
    }
    return factors;
  }

  private adjoint(values: Float32Array, first: number): Float32Array {
    const { count, waves } = this;
    const pixels = new Float32Array((values.length / waves.length) * count);
    for (let s = 0, at = 0; at < values.length; s++) {
      const bins = new Float64Array(2 * count);
      for (const { bin, scale } of waves)
        bins.set([scale * values[at++], scale * values[at++]], 2 * bin);
      pixels.set(this.masked(fft(bins, 1), first + s), 2 * count * s);
    }
    return pixels;
  }
}
