// One frequency on one grid. The medium enters on the diagonal alone, as V = κ² m η̃ with
// η̃ = η / (1 + aκ²η): that map corrects the wavelength inside the medium.
import { checkInteger, checkPositive } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import { type Factorization, HelmholtzGrid, type Stencil } from '../wasm/helmholtz.js';
import { createStencil, fitScheme, PML_LAYERS, type Scheme } from './stencil.js';

/** The largest grid whose worst case, a complex medium in float64, fits WebAssembly's 4 GiB. */
export const MAX_SIZE = 1024;
const MIN_SIZE = 4;

/** Below this ωh, float32 cannot tell κ² from the rounding of the stencil's centre. */
const FLOAT32_KAPPA = 0.01;

export function checkSize(size: number): void {
  checkInteger('size', size, MIN_SIZE);
  if (size <= MAX_SIZE) return;
  throw new InputError(
    'too-large',
    `Size ${size} does not fit WebAssembly's memory. The largest is ${MAX_SIZE}.`,
    { size, limit: MAX_SIZE },
  );
}

export function createGrid(size: number): Promise<HelmholtzGrid> {
  checkSize(size);
  return HelmholtzGrid.create(size, PML_LAYERS);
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
    this.coupling = kappa ** 2 * this.scheme.mass;
  }

  /** scale · η̃, [y, x, re/im] */
  contrast(eta: ArrayLike<number>, etaImag?: ArrayLike<number>, scale = 1): Float64Array {
    const bend = this.scheme.a * this.scheme.kappa ** 2;
    const mapped = new Float64Array(2 * eta.length);
    for (let i = 0; i < eta.length; i++) {
      const re = eta[i];
      const im = etaImag ? etaImag[i] : 0;
      if (re === 0 && im === 0) continue;
      const factor = scale / ((1 + bend * re) ** 2 + (bend * im) ** 2);
      mapped[2 * i] = (re + bend * (re * re + im * im)) * factor;
      mapped[2 * i + 1] = im * factor;
    }
    return mapped;
  }

  /** dη̃/dη = (1 − aκ²η̃)², [y, x, re/im] */
  contrastDerivative(eta: ArrayLike<number>, etaImag?: ArrayLike<number>): Float64Array {
    const values = this.contrast(eta, etaImag, -this.scheme.a * this.scheme.kappa ** 2);
    for (let i = 0; i < values.length; i += 2) {
      const re = 1 + values[i];
      values[i] = re * re - values[i + 1] ** 2;
      values[i + 1] *= 2 * re;
    }
    return values;
  }

  factor(eta: ArrayLike<number>, etaImag?: ArrayLike<number>): Factorization {
    const precision = this.scheme.kappa < FLOAT32_KAPPA ? 'float64' : 'float32';
    return this.grid.factor(this.stencil, this.contrast(eta, etaImag, this.coupling), precision);
  }
}
