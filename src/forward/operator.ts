// One frequency on one grid. The medium enters on the diagonal alone, as V = coupling · η̃, where the
// map from η to η̃ corrects the wavelength inside the medium.
import { checkInteger, checkPositive } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import { multiplyInPlace } from '../numerics/complex-vectors.js';
import type { Complex } from '../numerics/complex.js';
import type { SimdBuild } from '../wasm/load.js';
import {
  type Factorization,
  HelmholtzGrid,
  type Precision,
  type Stencil,
} from './multifrontal/grid.js';
import { createStencil, fitScheme, PML_LAYERS, type Scheme } from './stencil.js';
import type { Wavenumber } from './waves.js';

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
  readonly coupling: Complex;
  readonly stencil: Stencil;
  private readonly scheme: Scheme;

  constructor(
    readonly grid: HelmholtzGrid,
    { omega, decay }: Wavenumber,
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
    this.scheme = fitScheme([kappa, decay * kappa]);
    this.stencil = createStencil(this.scheme);
    this.coupling = this.scheme.coupling;
  }

  /** η̃ = η / (1 + linear·η + quadratic·η²), or with `derivative` dη̃/dη, as [y, x, re/im]. */
  private map(
    eta: ArrayLike<number>,
    etaImag: ArrayLike<number> | undefined,
    derivative: boolean,
  ): Float64Array {
    const [[linearRe, linearIm], [quadraticRe, quadraticIm]] = [
      this.scheme.linear,
      this.scheme.quadratic,
    ];
    const mapped = new Float64Array(2 * eta.length);
    for (let i = 0; i < eta.length; i++) {
      let re = eta[i];
      let im = etaImag ? etaImag[i] : 0;
      if (re === 0 && im === 0 && !derivative) continue;
      const squareRe = re * re - im * im;
      const squareIm = 2 * re * im;
      const lastRe = quadraticRe * squareRe - quadraticIm * squareIm;
      const lastIm = quadraticRe * squareIm + quadraticIm * squareRe;
      let belowRe = 1 + linearRe * re - linearIm * im + lastRe;
      let belowIm = linearRe * im + linearIm * re + lastIm;
      if (derivative) {
        // (1 − quadratic·η²) over the square of the denominator.
        re = 1 - lastRe;
        im = -lastIm;
        const squaredRe = belowRe * belowRe - belowIm * belowIm;
        belowIm *= 2 * belowRe;
        belowRe = squaredRe;
      }
      const factor = 1 / (belowRe * belowRe + belowIm * belowIm);
      mapped[2 * i] = (re * belowRe + im * belowIm) * factor;
      mapped[2 * i + 1] = (im * belowRe - re * belowIm) * factor;
    }
    return mapped;
  }

  /** η̃, [y, x, re/im] */
  contrast(eta: ArrayLike<number>, etaImag?: ArrayLike<number>): Float64Array {
    return this.map(eta, etaImag, false);
  }

  /** dη̃/dη, [y, x, re/im] */
  contrastDerivative(eta: ArrayLike<number>, etaImag?: ArrayLike<number>): Float64Array {
    return this.map(eta, etaImag, true);
  }

  /** In `precision`, or in float64 where float32 will not do. */
  factor(
    eta: ArrayLike<number>,
    etaImag?: ArrayLike<number>,
    precision: Precision = 'float32',
  ): Factorization {
    const potential = dropNegligible(multiplyInPlace(this.contrast(eta, etaImag), this.coupling));
    return this.grid.factor(
      this.stencil,
      potential,
      this.scheme.kappa[0] < FLOAT32_KAPPA ? 'float64' : precision,
    );
  }
}
