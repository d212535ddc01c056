// One frequency on one grid. The medium enters on the diagonal alone, as V = coupling · q for the potential q.
import { checkInteger, checkPositive } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import { multiplyInPlace } from '../numerics/complex-vectors.js';
import type { Complex } from '../numerics/complex.js';
import { type ThreadPool, idlePool } from '../wasm/thread-pool.js';
import type { SimdBuild } from '../wasm/load.js';
import type { Precision } from './multifrontal/factor.js';
import { type Factorization, HelmholtzGrid, type Stencil } from './multifrontal/grid.js';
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

/** From this size on, threads gain more by sharing each solve than by taking different ones. */
export const POOLED_SIZE = 160;

/** The threads that can help with a grid of `size`, for work that soon releases it. */
export const poolFor = (size: number): ThreadPool | undefined =>
  size >= POOLED_SIZE ? idlePool() : undefined;

export function createGrid(
  size: number,
  build?: SimdBuild,
  pool?: ThreadPool,
): Promise<HelmholtzGrid> {
  checkSize(size);
  return HelmholtzGrid.create(size, PML_LAYERS, build, pool);
}

export class Operator {
  /** V / q */
  readonly coupling: Complex;
  readonly stencil: Stencil;
  readonly scheme: Scheme;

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

  /** In `precision`, or in float64 where float32 will not do. `potential` is [y, x, re/im]. */
  factor(potential: Float64Array, precision: Precision = 'float32'): Factorization {
    return this.grid.factor(
      this.stencil,
      dropNegligible(multiplyInPlace(potential.slice(), this.coupling)),
      this.scheme.kappa[0] < FLOAT32_KAPPA ? 'float64' : precision,
    );
  }
}
