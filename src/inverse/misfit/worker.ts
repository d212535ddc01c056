// One thread's part of a misfit: some batches of sources, at some frequencies.
import { digest } from '../../core/digest.js';
import { breathe } from '../../core/task.js';
import type { TaskOptions } from '../../core/types.js';
import { Chain } from '../../forward/chain/index.js';
import type { Respond, SourceRange } from '../../forward/engines/batched/index.js';
import type { Solution } from '../../forward/engines/index.js';
import { COMPLEX_ETA } from '../../forward/materials/contrast.js';
import type { HelmholtzGrid } from '../../forward/multifrontal/grid.js';
import { createGrid, poolFor } from '../../forward/operator.js';
import { Coarsening } from '../../numerics/coarsening.js';
import { scaled } from '../../numerics/complex.js';
import type { ValueAndGradient } from '../../numerics/lbfgs.js';
import type { LinearLink } from '../../numerics/links.js';
import { combined } from '../../numerics/vectors.js';
import type { DataBand } from './bands.js';
import { squaredError } from './fidelity.js';
import { Readout } from './readout.js';

export interface BandWork {
  band: DataBand;
  /** [source, receiver] */
  weights: Float64Array;
  /** Of the grid on which this frequency is solved. */
  size: number;
  /** With unknown factors, they hold all the sources. */
  ranges: SourceRange[];
}

export interface BatchMisfit extends ValueAndGradient {
  /** The mean square of the factors that the predicted data took. */
  gain: number;
}

export interface MisfitForm {
  /** The maps are the two parts of η whatever the material, and no factors are fitted. */
  plain?: boolean;
  /** The gradient is by the band's simulated data, [source, receiver, re/im], which spares half the solves. */
  byData?: boolean;
  /** The waves are linearised at the medium with which this number first came. */
  linearization?: number;
}

/** In this thread or another. */
export interface MisfitWorker {
  /** Whether the other threads help it with each solve of this size. It then takes all the work. */
  hasPool?(size: number): boolean;
  /** Replaces the work, for media of `size`. */
  assign(work: BandWork[], size: number): Promise<void>;
  /** The weighted squared residual of each range, in the order of the work. `x` is [map, y, x]. */
  evaluate(
    x: Float64Array,
    options: Pick<TaskOptions, 'signal'> & MisfitForm,
  ): Promise<BatchMisfit[]>;
}

interface Term extends BandWork {
  /** Of all that its chain depends on, since later work with the same takes that over. */
  key: string;
  coarsening: Coarsening;
  chain: Chain;
  readout: Readout;
  linear?: {
    id: number;
    maps: Float64Array;
    data: Float32Array;
    link: LinearLink<Float64Array, Float32Array>;
  };
}

/** The data of `maps` to first order. */
function linearData(term: Term, maps: Float64Array, id: number): Float32Array {
  if (term.linear?.id === id)
    return combined(
      term.linear.data,
      1,
      term.linear.link.apply(combined(maps, -1, term.linear.maps)),
    );
  const solution = term.chain.at(term.band.law, maps);
  term.linear = { id, maps, data: solution.data(term.ranges), link: solution.derivative() };
  return term.linear.data;
}

/** A band's receivers hold the area of a cell of the medium's grid, which has `size`. */
export function createChain(grid: HelmholtzGrid, band: DataBand, size: number): Chain {
  const area = ((size - 1) / (grid.size - 1)) ** 2;
  const amplitudes = band.receivers.amplitudes.map((amplitude) => scaled(amplitude, area));
  return new Chain(grid, { ...band, receivers: { ...band.receivers, amplitudes } });
}

/** What `respond` makes of the data of these sources, in their place among zeros. */
function inRange(
  data: Float32Array,
  [first, end]: SourceRange,
  { sources }: DataBand,
  respond: Respond,
): Float64Array {
  const row = data.length / sources.amplitudes.length;
  const placed = new Float64Array(data.length);
  placed.set(respond(data.subarray(first * row, end * row)), first * row);
  return placed;
}

function linearSolution(
  term: Term,
  maps: Float64Array,
  id: number,
): Pick<Solution, 'data' | 'gradient'> {
  const data = linearData(term, maps, id);
  return {
    data: () => data,
    gradient: (range, respond) =>
      term.linear!.link.adjoint(new Float32Array(inRange(data, range, term.band, respond))),
  };
}

export class LocalWorker implements MisfitWorker {
  /** By size. They share the memory of the first, which is the largest. */
  private readonly grids = new Map<number, HelmholtzGrid>();
  private terms: Term[] = [];
  private size = 0;

  hasPool(size: number): boolean {
    return size === this.size && this.grids.has(size)
      ? this.grids.get(size)!.threads.count > 1
      : !!poolFor(size);
  }

  /** In its memory, and no larger than the media of its work. */
  gridOf(size: number): HelmholtzGrid {
    const { grids } = this;
    if (!grids.has(size)) grids.set(size, grids.get(this.size)!.coarser(size));
    return grids.get(size)!;
  }

  async assign(work: BandWork[], size: number): Promise<void> {
    const { grids } = this;
    if (size !== this.size) this.dispose();
    if (!grids.has(size)) grids.set(size, await createGrid(size, undefined, poolFor(size)));
    this.size = size;
    this.terms = work.map((part) => {
      const { band, weights } = part;
      const { omega, decay, sources, receivers, detector, wall, sections, mixing } = band;
      const key = digest([
        part.size,
        omega,
        decay,
        sources,
        receivers,
        detector,
        wall,
        sections,
        mixing,
      ]);
      const earlier = this.terms.find((term) => term.key === key);
      return {
        ...part,
        key,
        coarsening: new Coarsening(size, part.size),
        chain: earlier?.chain ?? createChain(this.gridOf(part.size), band, size),
        readout: new Readout(band, weights),
      };
    });
  }

  async evaluate(
    x: Float64Array,
    { signal, plain, byData, linearization }: Parameters<MisfitWorker['evaluate']>[1],
  ): Promise<BatchMisfit[]> {
    const results: BatchMisfit[] = [];
    for (const term of this.terms) {
      const { band, ranges, coarsening, chain, readout } = term;
      const maps = coarsening.apply(x);
      const solution = linearization
        ? linearSolution(term, maps, linearization)
        : chain.at(plain ? COMPLEX_ETA : band.law, maps);
      // Factors follow from all the data, so with several batches they cost a pass of their own.
      let all: Float32Array | undefined;
      const simulated = (): Float32Array => (all ??= solution.data(ranges));
      const target = plain ? { data: band.data } : ranges.length > 1 && readout.target(simulated);
      for (const range of ranges) {
        await breathe(signal);
        const fit = { value: 0, gain: 1 };
        const respond = (predicted: Float32Array): Float32Array => {
          const reading = readout.at(
            predicted,
            range[0],
            target || readout.target(() => predicted),
          );
          const error = squaredError(reading);
          [fit.value, fit.gain] = [error.value, reading.gain];
          return reading.adjoint(error.gradient);
        };
        const gradient = byData
          ? inRange(simulated(), range, band, respond)
          : coarsening.adjoint(solution.gradient(range, respond));
        results.push({ ...fit, gradient });
      }
    }
    return results;
  }

  /** Gives back its WebAssembly memory. */
  dispose(): void {
    this.grids.get(this.size)?.arena.release();
    this.grids.clear();
    this.terms = [];
  }
}
