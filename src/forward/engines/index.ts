// The wave equation at one frequency, from the potential, [y, x, re/im], to data, [source, receiver, re/im].
// Three engines stand behind it, and each request goes to the one that serves it at the least cost.
import type { LinearLink } from '../../numerics/links.js';
import { addScatteredFields } from '../multifrontal/fields.js';
import type { Factorization, HelmholtzGrid } from '../multifrontal/grid.js';
import { Operator } from '../operator.js';
import type { UnitRig } from '../rig.js';
import { Batches, type Respond, type SourceRange, sourceRanges } from './batched/index.js';
import { GramSums } from './gram.js';
import { KeptFields } from './kept.js';

/** What can be asked at one medium. Gradients and changes have the form in which that medium was given. */
export interface Solution {
  /** Of all sources. Given their `ranges`, these are exactly the data that `gradient` sees. */
  data(ranges?: SourceRange[]): Float32Array;
  /** The derivative's adjoint on what `respond` makes of these sources' data. It keeps no field. */
  gradient(range: SourceRange, respond: Respond): Float64Array;
  /** Keeps every field in the grid's memory, so that no product needs a solve. It lasts until its engine makes the next. */
  derivative(): LinearLink<Float64Array, Float32Array>;
  /** The scattered fields of any incident ones, both [wave, y, x, re/im]. */
  fields(incident: Float32Array): Float32Array;
}

/** Data that are read off the fields carry the stencil's dispersion once more: this many radians a node over κ⁷. */
const DISPERSION = 1 / 774144;
const TOLERATED_PHASE = 1e-3;
/** From about this many receivers on, a source's row of the Gram matrix costs more than its field. */
const MANY_RECEIVERS = 100;
/** Directions share a basis with the sources, and this many pairs in it cost as much as one field. */
const PAIRS_A_FIELD = 1500;
/** On a smaller grid either way takes no time to speak of. */
const LARGE_GRID = 48;

/** The Gram matrix grows with the square of the receivers, so past some number fields are cheaper. */
function fieldsAreCheaper({ sources, receivers, omega, detector }: UnitRig, size: number): boolean {
  const count = receivers.amplitudes.length;
  const many =
    'positions' in receivers
      ? count >= MANY_RECEIVERS
      : count ** 2 > PAIRS_A_FIELD * sources.amplitudes.length && count > 2 * MANY_RECEIVERS;
  const phase = DISPERSION * size * (omega / (size - 1)) ** 7;
  // A sinogram has so many directions that the Gram matrix would take minutes where the phase matters.
  return many && size >= LARGE_GRID && (phase < TOLERATED_PHASE || !!detector);
}

export class Engine {
  readonly operator: Operator;
  private gram?: GramSums;
  private batches?: Batches;
  private kept?: KeptFields;

  constructor(
    grid: HelmholtzGrid,
    private readonly rig: UnitRig,
  ) {
    this.operator = new Operator(grid, rig);
  }

  /** Frees the tables of the sources and receivers, which the next solve makes again. */
  forgetWaves(): void {
    this.gram = this.batches = undefined;
  }

  /** It lasts until anything else is solved in the grid's memory. */
  at(potential: Float64Array): Solution {
    const { operator, rig } = this;
    const { size } = operator.grid;
    let factorization: Factorization | undefined;
    const factored = (): Factorization => (factorization ??= operator.factor(potential));
    const batches = (): Batches => (this.batches ??= new Batches(operator, rig));
    return {
      data: (ranges) => {
        if (ranges || fieldsAreCheaper(rig, size))
          return batches().data(
            factored(),
            ranges ?? sourceRanges(rig.sources.amplitudes.length, size),
          );
        // The sums choose their own precision, and so factor for themselves.
        factorization = undefined;
        return (this.gram ??= new GramSums(operator, rig)).data(potential);
      },
      gradient: (range, respond) => batches().gradient(factored(), range, respond),
      derivative: () =>
        (this.kept ??= new KeptFields(operator.grid, rig)).solve(
          potential.some(Boolean) ? factored() : undefined,
        ),
      fields: (incident) =>
        addScatteredFields(factored(), incident, new Float32Array(incident.length)),
    };
  }
}
