// A sinogram from the far field F. At t along the line and d past the origin, the scattered field over the
// incident one is (ik²/4π) ∫ F(θ − φ) exp(ik(t sin φ + d cos φ − d)) dφ, over the directions φ within a right
// angle of the wave's own, θ. Waves that die away from the object are left out, as a lens leaves them out.
// So a line inside the object reads what a microscope focused there would.
import { roundUp } from '../core/arrays.js';
import type { Domain, SinogramLine } from '../core/types.js';
import {
  addMultiple,
  conjugateInPlace,
  innerProduct,
  products,
} from '../numerics/complex-vectors.js';
import { fft, signedMode } from '../numerics/fft.js';
import { modesWithin } from './waves.js';

/** A line at one frequency, in the rig's own lengths. */
export interface Detector extends Omit<SinogramLine, 'kind'> {
  wavenumber: number;
  /** Of the plane waves. */
  angles: number[];
  /** The far field is taken in this many directions, at equal steps from 0. */
  directions: number;
}

/** Enough to interpolate the far field of anything in the domain, and a count that transforms fast. */
export function directionsNeeded(
  wavenumber: number,
  { side = 1, centre = [0, 0] }: Partial<Domain> = {},
): number {
  const modes = modesWithin(wavenumber * (Math.hypot(...centre) + side / Math.SQRT2));
  return roundUp(2 * modes, Math.max(8, 2 ** Math.floor(Math.log2(modes) - 3)));
}

/** From the axis of turning. */
export const pixelPosition = (
  { count, pitch, axisOffset = 0 }: Pick<Detector, 'count' | 'pitch' | 'axisOffset'>,
  pixel: number,
): number => pitch * (pixel - (count - 1) / 2) - axisOffset;

/** The largest sine of an angle to the direction of travel that the pixels resolve. */
export const steepestSine = ({ pitch, wavenumber }: Detector): number =>
  Math.min(1, Math.PI / (pitch * wavenumber));

/** Weights on `points` equal steps round the circle, which integrate lower modes exactly from −π/2 to π/2. */
function halfCircleWeights(points: number): Float64Array {
  const series = new Float64Array(2 * points);
  for (let j = 0; j < points; j++) {
    const m = signedMode(j, points);
    series[2 * j] = (m ? (2 * Math.sin((m * Math.PI) / 2)) / m : Math.PI) / points;
  }
  return fft(series, 1).filter((_, i) => i % 2 === 0);
}

/** For each pixel, the conjugate of its response to each mode of the far field, over the number of directions. */
function modeResponses(detector: Detector): Float32Array[] {
  const { wavenumber: k, count, distance, directions } = detector;
  const farthest = Math.max(-pixelPosition(detector, 0), pixelPosition(detector, count - 1));
  const highest = directions / 2 + modesWithin(k * Math.hypot(farthest, distance));
  const points = 2 ** Math.ceil(Math.log2(2 * highest));
  const weights = halfCircleWeights(points).map(
    (weight) => (weight * k * k) / (4 * Math.PI * directions),
  );
  const [sines, cosines] = [Math.sin, Math.cos].map((f) =>
    weights.map((_, j) => f((2 * Math.PI * j) / points)),
  );
  const integrand = new Float64Array(2 * points);
  return Array.from({ length: count }, (_, pixel) => {
    const along = pixelPosition(detector, pixel);
    for (let j = 0; j < points; j++) {
      const phase = k * (along * sines[j] + distance * (cosines[j] - 1));
      integrand[2 * j] = -weights[j] * Math.sin(phase);
      integrand[2 * j + 1] = weights[j] * Math.cos(phase);
    }
    const all = fft(integrand, -1);
    const response = new Float32Array(2 * directions);
    response.set(all.subarray(0, directions));
    response.set(all.subarray(all.length - directions), directions);
    conjugateInPlace(response);
    return response;
  });
}

/** Takes far fields, [source, direction, re/im], to pixels, [source, pixel, re/im], for sources from `first` on. */
export class LineDetector {
  private readonly responses: Float32Array[];

  constructor(private readonly detector: Detector) {
    this.responses = modeResponses(detector);
  }

  /** exp(sign · imθ) for each mode m. */
  private turn(source: number, sign: number): Float64Array {
    const { directions, angles } = this.detector;
    return new Float64Array(2 * directions).map((_, i) =>
      (i % 2 ? Math.sin : Math.cos)(sign * signedMode(i >> 1, directions) * angles[source]),
    );
  }

  apply(far: Float32Array, first = 0): Float32Array {
    const row = 2 * this.detector.directions;
    const pixels = new Float32Array((2 * this.responses.length * far.length) / row);
    for (let s = 0, at = 0; s * row < far.length; s++) {
      const modes = products(
        fft(far.subarray(s * row, (s + 1) * row), -1),
        this.turn(first + s, 1),
      );
      for (const response of this.responses)
        [pixels[at++], pixels[at++]] = innerProduct(modes, response);
    }
    return pixels;
  }

  adjoint(pixels: Float32Array, first = 0): Float32Array {
    const row = 2 * this.detector.directions;
    const far = new Float32Array((row * pixels.length) / (2 * this.responses.length));
    for (let s = 0, at = 0; at < pixels.length; s++) {
      const modes = new Float32Array(row);
      for (const response of this.responses)
        addMultiple(modes, pixels[at++], pixels[at++], response);
      far.set(fft(products(modes, this.turn(first + s, -1)), 1), s * row);
    }
    return far;
  }
}
