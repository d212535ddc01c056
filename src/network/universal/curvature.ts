// The misfit's Gauss–Newton matrix at one medium. It only shapes a step, so its fields are kept on grids that are
// too coarse for the misfit itself, and a product with it needs no solve.
import { breathe } from '../../core/task.js';
import type { Chain } from '../../forward/chain/index.js';
import type { DataBand } from '../../inverse/misfit/bands.js';
import { type BandWork, createChain, type LocalWorker } from '../../inverse/misfit/worker.js';
import { Coarsening } from '../../numerics/coarsening.js';
import { weightedEnergy } from '../../numerics/complex-vectors.js';
import { solveDamped } from '../../numerics/lanczos.js';
import { compose, type LinearLink } from '../../numerics/links.js';
import { addScaled, timesEach } from '../../numerics/vectors.js';

/** Memory and time go with the square. */
const NODES_A_WAVELENGTH = { usual: 5.5, scanner: 4 };
const LEAST_SIZE = 16;

export type Extent = keyof typeof NODES_A_WAVELENGTH;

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

export class Curvature {
  private links: LinearLink<Float64Array, Float32Array>[] = [];
  private readonly terms: (BandWork & { coarsening: Coarsening; chain: Chain })[];

  /** The `work` has the sizes of the coarse grids. They live in the memory of the `host`, whose threads they share. */
  constructor(work: BandWork[], size: number, host: LocalWorker) {
    this.terms = work.map((part) => ({
      ...part,
      coarsening: new Coarsening(size, part.size),
      chain: createChain(host.gridOf(part.size), part.band, size),
    }));
  }

  /** `medium` is [channel, y, x]. */
  async moveTo(medium: Float64Array, signal?: AbortSignal): Promise<void> {
    this.links = [];
    for (const { band, chain, coarsening } of this.terms) {
      await breathe(signal);
      const solution = chain.at(band.law, coarsening.apply(medium));
      this.links.push(compose(coarsening, solution.derivative()));
    }
  }

  /** The derivative's adjoint, on data for each band. */
  adjoint(data: Float32Array[]): Float64Array {
    const [sum, ...others] = this.links.map((link, i) => link.adjoint(data[i]));
    for (const other of others) addScaled(sum, 1, other);
    return sum;
  }

  times(change: Float64Array): Float64Array {
    return this.adjoint(
      this.links.map((link, band) => {
        const [data, { weights }] = [link.apply(change), this.terms[band]];
        for (let i = 0; i < data.length; i++) data[i] *= weights[i >> 1];
        return data;
      }),
    );
  }

  /** change · times(change), for half the work. */
  private along(change: Float64Array): number {
    return this.links.reduce(
      (sum, link, band) => sum + weightedEnergy(link.apply(change), this.terms[band].weights),
      0,
    );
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
