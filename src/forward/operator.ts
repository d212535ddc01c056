// One frequency on one grid. The medium enters on the diagonal alone, as V = coupling · η̃, where the
// map from η to η̃ corrects the wavelength inside the medium.
import { checkInteger, checkPositive } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import type { SimdBuild } from '../wasm/load.js';
import {
  type Factorization,
  HelmholtzGrid,
  type Precision,
  type Stencil,
} from './multifrontal/grid.js';
import { createStencil, fitScheme, PML_LAYERS, type Scheme } from './stencil.js';

/** Its worst case, a complex medium in float64, takes about 2 GiB. Twice the size would pass WebAssembly's 4. */
export const MAX_SIZE = 1024;
const MIN_SIZE = 4;

/** One-call functions hold on to their last grid up to this size. Larger ones would tie up too much memory. */
export const REMEMBERED_SIZE = 320;

/** Below this ωh, float32 cannot tell κ² from the rounding of the stencil's centre. */
const FLOAT32_KAPPA = 0.01;

/** Contrast this far below the peak is dropped. It is lost in rounding, and subnormal products are slow. */
const NEGLIGIBLE = 1e-9;

function dropNegligible(potential: Float64Array): Float64Array {
  let peak = 0;
  for (let i = 0; i < potential.length; i++) {
    if (Math.abs(potential[i]) > peak) peak = Math.abs(potential[i]);
  }
  for (let i = 0; i < potential.length; i++) {
    if (Math.abs(potential[i]) < NEGLIGIBLE * peak) potential[i] = 0;
  }
  return potential;
}

export function checkSize(size: number): void {
  checkInteger('size', size, MIN_SIZE);
  if (size <= MAX_SIZE) return;
  throw new InputError(
    'too-large',
    `Size ${size} is too large for the solver's WebAssembly memory. The largest is ${MAX_SIZE}.`,
    { size, limit: MAX_SIZE },
  );
}

export function createGrid(size: number, build?: SimdBuild): Promise<HelmholtzGrid> {
  checkSize(size);
  return HelmholtzGrid.create(size, PML_LAYERS, build);
}

export class Operator {
  /** V / η̃ */
  readonly coupling: number;
  private readonly scheme: Scheme;
  private readonly stencil: Stencil;

  /** `omega` is in radians per side of the domain. */
  constructor(
    readonly grid: HelmholtzGrid,
    readonly omega: number,
  ) {
    checkPositive('omega', omega);
    const kappa = omega / (grid.size - 1);
    if (kappa >= Math.PI) {
      const waves = omega / (2 * Math.PI);
      throw new InputError(
        'bad-option',
        `A grid of size ${grid.size} cannot hold ${Number(waves.toPrecision(4))} wavelengths: ` +
          `that is under two nodes each. Lower the frequency, or use size ${Math.ceil(8 * waves)}.`,
        { option: 'frequencies' },
      );
    }
    this.scheme = fitScheme(kappa);
    this.stencil = createStencil(this.scheme);
    this.coupling = this.scheme.coupling;
  }

  /** scale · η̃, [y, x, re/im] */
  contrast(eta: ArrayLike<number>, etaImag?: ArrayLike<number>, scale = 1): Float64Array {
    const { linear, quadratic } = this.scheme;
    const mapped = new Float64Array(2 * eta.length);
    for (let i = 0; i < eta.length; i++) {
      const re = eta[i];
      const im = etaImag ? etaImag[i] : 0;
      if (re === 0 && im === 0) continue;
      const belowRe = 1 + linear * re + quadratic * (re * re - im * im);
      const belowIm = (linear + 2 * quadratic * re) * im;
      const factor = scale / (belowRe * belowRe + belowIm * belowIm);
      mapped[2 * i] = (re * belowRe + im * belowIm) * factor;
      mapped[2 * i + 1] = (im * belowRe - re * belowIm) * factor;
    }
    return mapped;
  }

  /** dη̃/dη = (η̃/η)² − quadratic · η̃², [y, x, re/im] */
  contrastDerivative(eta: ArrayLike<number>, etaImag?: ArrayLike<number>): Float64Array {
    const { linear, quadratic } = this.scheme;
    const values = this.contrast(eta, etaImag);
    for (let i = 0; i < eta.length; i++) {
      const re = values[2 * i];
      const im = values[2 * i + 1];
      // η̃/η = 1 − η̃ (linear + quadratic·η), which also holds where η is 0.
      const slopeRe = linear + quadratic * eta[i];
      const slopeIm = etaImag ? quadratic * etaImag[i] : 0;
      const ratioRe = 1 - re * slopeRe + im * slopeIm;
      const ratioIm = -re * slopeIm - im * slopeRe;
      values[2 * i] = ratioRe * ratioRe - ratioIm * ratioIm - quadratic * (re * re - im * im);
      values[2 * i + 1] = 2 * (ratioRe * ratioIm - quadratic * re * im);
    }
    return values;
  }

  /** In `precision`, or in float64 where float32 will not do. */
  factor(
    eta: ArrayLike<number>,
    etaImag?: ArrayLike<number>,
    precision: Precision = 'float32',
  ): Factorization {
    const potential = dropNegligible(this.contrast(eta, etaImag, this.coupling));
    return this.grid.factor(
      this.stencil,
      potential,
      this.scheme.kappa < FLOAT32_KAPPA ? 'float64' : precision,
    );
  }
}
