// Whole fields at one frequency, for inversion and pictures. The domain has side 1.
import { checkArray, checkInteger } from '../core/checks.js';
import { EquiscatterError } from '../core/errors.js';
import { padToTile } from './multifrontal/dissection.js';
import { addScatteredFields } from './multifrontal/fields.js';
import type { Factorization } from './multifrontal/grid.js';
import { createGrid, Operator } from './operator.js';
import type { Wavenumber } from './waves.js';

/** Waves solved together: at most this many, and at most this many values a plane over all nodes. */
const BATCH = { waves: 40, values: 2 ** 24 };

export class FieldSolver {
  private factorization?: Factorization;

  constructor(private readonly operator: Operator) {}

  /** Gives back the grid's memory. */
  release(): void {
    this.operator.grid.arena.release();
  }

  /** η̃, [y, x, re/im] */
  contrast(eta: ArrayLike<number>, etaImag?: ArrayLike<number>): Float64Array {
    return this.operator.contrast(eta, etaImag);
  }

  /** dη̃/dη, [y, x, re/im] */
  contrastDerivative(eta: ArrayLike<number>, etaImag?: ArrayLike<number>): Float64Array {
    return this.operator.contrastDerivative(eta, etaImag);
  }

  /** Sets the medium, [y, x], for the calls that follow. */
  factor(eta: ArrayLike<number>, etaImag?: ArrayLike<number>): void {
    const { size } = this.operator.grid;
    this.factorization = undefined;
    checkArray('eta', eta, [size, size]);
    if (etaImag) checkArray('etaImag', etaImag, [size, size]);
    this.factorization = this.operator.factor(eta, etaImag);
  }

  /** `incident` and the result are [wave, y, x, re/im]. `out` may be `incident` itself. */
  totalFields(
    incident: Float32Array,
    count: number,
    out: Float32Array = new Float32Array(incident.length),
  ): Float32Array {
    if (out !== incident) out.set(incident);
    return this.addScattered(incident, count, out);
  }

  /** Adds each incident wave's scattered field to `out`. */
  addScattered(incident: Float32Array, count: number, out: Float32Array): Float32Array {
    if (!this.factorization) throw new EquiscatterError('no-medium', 'Call factor before solving.');
    const { size, side } = this.operator.grid;
    const stride = 2 * size ** 2;
    checkInteger('count', count, 1, Math.min(incident.length, out.length) / stride);
    const batch = Math.min(BATCH.waves, padToTile(Math.ceil(BATCH.values / side ** 2)));
    for (let first = 0; first < count; first += batch) {
      const span = [first * stride, Math.min(first + batch, count) * stride];
      addScatteredFields(this.factorization, incident.subarray(...span), out.subarray(...span));
    }
    return out;
  }
}

export async function createFieldSolver(
  size: number,
  wavenumber: Wavenumber,
): Promise<FieldSolver> {
  return new FieldSolver(new Operator(await createGrid(size), wavenumber));
}
