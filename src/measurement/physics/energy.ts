// Energy conservation. Without absorption I + iT is unitary for T = ω²Λ / (2n), that is
// T*T = (T − T*) / i. The two sides scale differently, which reveals a wrong factor.
import { scaleColumns, timesTransposed, transposed } from '../../numerics/complex-matrix.js';
import { conjugated } from '../../numerics/complex-vectors.js';
import { signedMode } from '../../numerics/fft.js';
import { dot } from '../../numerics/vectors.js';
import type { Spectrum } from './reciprocity.js';
import { cartesian, type Polar } from './ring-modes.js';

/** The errors are relative to the data, and scaled so that noise alone makes them its level. */
export interface Balance {
  error: number;
  /** The data are this factor times data that conserve energy best. */
  factor: Polar;
  /** The error that the factor leaves. */
  fittedError: number;
  /** The error that the noise explains. */
  noiseError: number;
  /** Energy taken from the incident wave over energy scattered: above 1 with absorption. */
  extinction: number;
}

/** Whether the highest modes are so strong that others must have folded onto them. */
export function isAliased({ n, modes, energy }: Spectrum, variance: number): boolean {
  const highest = n >> 1;
  let edge = 0;
  for (let i = 0; i < n; i++)
    edge += modes[2 * (i * n + highest)] ** 2 + modes[2 * (i * n + highest) + 1] ** 2;
  return edge - 3 * n * variance > (0.02 * energy) / n;
}

/** `variance` is the noise of one datum, and `offset` the receivers' turn. */
export function balanceOf(spectrum: Spectrum, variance: number, offset: number): Balance {
  const { n, frequency, factors } = spectrum;
  const scale = (2 * Math.PI * frequency) ** 2 / (2 * n);
  const gains = factors.map(({ magnitude, phase }, k) => ({
    magnitude: scale / magnitude,
    phase: -phase - signedMode(k, n) * offset,
  }));
  const t = spectrum.modes.slice();
  scaleColumns(t, cartesian(gains));
  const columns = transposed(t);
  const adjoint = conjugated(columns);
  const scattered = timesTransposed(adjoint, columns);
  const noise = gains.map(({ magnitude }) => n * variance * magnitude ** 2);
  noise.forEach((bias, k) => (scattered[2 * (k * n + k)] -= bias));
  const taken = t.map((_, i) => (i & 1 ? adjoint[i - 1] - t[i - 1] : t[i + 1] - adjoint[i + 1]));
  const turned = t.map((value, i) => -value - adjoint[i]);

  // Noise is equally strong in `taken` and `turned`, and far weaker in `scattered`. So the unbiased fit
  // is the mixture of the first two that lies closest to a multiple of the third.
  const power = dot(scattered, scattered);
  const [takenShare, turnedShare] = [taken, turned].map((part) => dot(part, scattered) / power);
  const aa = dot(taken, taken) - takenShare ** 2 * power;
  const bb = dot(turned, turned) - turnedShare ** 2 * power;
  const ab = dot(taken, turned) - takenShare * turnedShare * power;
  const phase = Math.atan2(-2 * ab, bb - aa) / 2;
  const slope = Math.cos(phase) * takenShare + Math.sin(phase) * turnedShare;
  const relative = (square: number): number => Math.sqrt(Math.max(0, square) / (2 * dot(t, t)));
  return {
    error: relative(aa + (takenShare - 1) ** 2 * power),
    factor: { magnitude: 1 / Math.abs(slope), phase: slope < 0 ? phase + Math.PI : phase },
    fittedError: relative((aa + bb) / 2 - Math.hypot((aa - bb) / 2, ab)),
    noiseError: relative(2 * noise.reduce((sum, bias) => sum + bias)),
    extinction: takenShare,
  };
}
