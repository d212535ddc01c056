// The misfit's Gauss–Newton matrix at one medium. It only shapes a step, so its fields are kept on grids that are
// too coarse for the misfit itself, and a product with it needs no solve.
import { breathe } from '../../core/task.js';
import type { Chain } from '../../forward/chain/index.js';
import type { DataBand } from '../../inverse/misfit/bands.js';
import { decidedPart } from '../../inverse/misfit/decided.js';
import { LineSpectrum } from '../../inverse/misfit/line-spectrum.js';
import { isFitted } from '../../inverse/misfit/readout.js';
import { type BandWork, createChain, type LocalWorker } from '../../inverse/misfit/worker.js';
import { Coarsening } from '../../numerics/coarsening.js';
import { solveDamped } from '../../numerics/lanczos.js';
import { compose, type LinearLink } from '../../numerics/links.js';
import { addScaled, dot, timesEach } from '../../numerics/vectors.js';
import type { Extent } from './scope.js';

/** Memory and time go with the square. */
const NODES_A_WAVELENGTH = { usual: 5.5, scanner: 4 };
const LEAST_SIZE = 16;

/** `index` is the refractive index by which the object shortens the waves. */
export const curvatureSize = (
  { omega }: DataBand,
  index: number,
  size: number,
  extent: Extent,
): number =>
  Math.min(
    size,
    Math.max(
      LEAST_SIZE,
      Math.ceil((NODES_A_WAVELENGTH[extent] * index * omega) / (2 * Math.PI)) + 1,
    ),
  );

/** One band near one medium. */
interface Linearized {
  /** To the simulated data. */
  link: LinearLink<Float64Array, Float32Array>;
  /** The misfit's curvature by those data. It may overwrite them. `asKnown` takes the instrument for known. */
  weigh(data: Float32Array, asKnown?: boolean): Float32Array;
}

/** `gain` is the mean square of the factors that the `predicted` data take. */
function weighing(
  { band, weights }: BandWork,
  gain: number,
  predicted?: Float32Array,
): Linearized['weigh'] {
  const spectrum = band.line && new LineSpectrum(band.detector!, band.line.measured).from(0);
  const decide = predicted && decidedPart(band, predicted, weights);
  return (simulated, asKnown) => {
    const data = spectrum?.apply(simulated) ?? simulated;
    if (!asKnown) decide?.(data);
    for (let i = 0; i < data.length; i++) data[i] *= gain * weights[i >> 1];
    return spectrum?.adjoint(data) ?? data;
  };
}

export class Curvature {
  private bands: Linearized[] = [];
  private readonly terms: (BandWork & { coarsening: Coarsening; chain: Chain })[];

  /** The `work` has the sizes of the coarse grids. They live in the memory of the `host`, whose threads they share. */
  constructor(work: BandWork[], size: number, host: LocalWorker) {
    this.terms = work.map((part) => ({
      ...part,
      coarsening: new Coarsening(size, part.size),
      chain: createChain(host.gridOf(part.size), part.band, size),
    }));
  }

  /** `medium` is [channel, y, x], and `gains` are each band's. */
  async moveTo(medium: Float64Array, gains: number[], signal?: AbortSignal): Promise<void> {
    this.bands = [];
    for (const [i, term] of this.terms.entries()) {
      const { band, chain, coarsening } = term;
      await breathe(signal);
      const solution = chain.at(band.law, coarsening.apply(medium));
      const weigh = weighing(term, gains[i], isFitted(band) ? solution.data() : undefined);
      this.bands.push({ weigh, link: compose(coarsening, solution.derivative()) });
    }
  }

  /** The derivative's adjoint, on data for each band. */
  adjoint(data: Float32Array[]): Float64Array {
    const [sum, ...others] = this.bands.map(({ link }, i) => link.adjoint(data[i]));
    for (const other of others) addScaled(sum, 1, other);
    return sum;
  }

  times(change: Float64Array): Float64Array {
    return this.adjoint(this.bands.map(({ link, weigh }) => weigh(link.apply(change))));
  }

  /** change · times(change), for half the work. */
  along(change: Float64Array, asKnown?: boolean): number {
    return this.bands.reduce((sum, { link, weigh }) => {
      const data = link.apply(change);
      return sum + dot(data, weigh(data.slice(), asKnown));
    }, 0);
  }

  /**
   * For each damping, the error that explains `slope`, which is half the misfit's gradient. An error is thought as
   * likely at each node as `spread`, [y, x], says: its standard deviation, in any unit.
   */
  async explain(
    slope: Float64Array,
    spread: Float32Array,
    { dampings, products, signal }: { dampings: number[]; products: number; signal?: AbortSignal },
  ): Promise<{ error: Float32Array; gain: number }[]> {
    const solutions = await solveDamped(
      async (x) => {
        await breathe(signal);
        return timesEach(this.times(timesEach(x.slice(), spread)), spread);
      },
      timesEach(slope.slice(), spread),
      dampings,
      products,
      (x) => this.along(timesEach(x.slice(), spread)),
    );
    return solutions.map(({ x, gain }) => ({
      error: new Float32Array(timesEach(x, spread)),
      gain,
    }));
  }
}
