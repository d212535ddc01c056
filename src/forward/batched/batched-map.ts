// The forward map of one frequency and its adjoint, a few sources at a time. A gradient takes two solves
// for each source and little else, so its cost and memory hardly depend on the number of receivers.
// Media are [channel, y, x], and data [source, receiver, re/im].
import { conjugated, multiplyInPlace } from '../../numerics/complex-vectors.js';
import { scaled } from '../../numerics/complex.js';
import type { Vector } from '../../numerics/vectors.js';
import { padToTile } from '../multifrontal/dissection.js';
import type { Factorization, HelmholtzGrid } from '../multifrontal/grid.js';
import { Operator } from '../operator.js';
import { dataPerSource, type UnitRig } from '../rig.js';
import { Readout } from '../sinogram.js';
import { sliceWaves } from '../waves.js';
import { Batch } from './batch.js';
import { incidentWriter, type WriteIncident } from './incident.js';
import { createTaps, type Taps } from './taps.js';

/** The most sources in a batch. Two fields of each are held at once, so large grids take fewer. */
const batchWidth = (size: number): number => (size > 360 ? 32 : 64);

export type SourceRange = [first: number, end: number];

/** The batches of `count` sources on a grid of `size`: as few as fit, or the `least` that is asked for. */
export function sourceRanges(count: number, size: number, least = 1): SourceRange[] {
  const batches = Math.max(Math.ceil(count / batchWidth(size)), least);
  const step = padToTile(count / batches);
  return Array.from({ length: Math.ceil(count / step) }, (_, i) => [
    i * step,
    Math.min((i + 1) * step, count),
  ]);
}

export class BatchedMap {
  private readonly operator: Operator;
  private readonly readout?: Readout;
  private taps?: Taps;
  private readonly writers = new Map<string, WriteIncident>();
  private at?: {
    eta: Vector;
    etaImag?: Vector;
    factorization: Factorization;
    slope?: Float64Array;
  };

  /** `gain` multiplies every datum. */
  constructor(
    private readonly grid: HelmholtzGrid,
    private readonly rig: UnitRig,
    private readonly gain = 1,
  ) {
    this.operator = new Operator(grid, rig);
    this.readout = rig.detector && new Readout(rig.detector);
  }

  /** Frees the tables of the sources and receivers, which the next solve makes again. */
  forgetWaves(): void {
    this.taps = undefined;
    this.writers.clear();
  }

  /** Sets the medium, until anything else is factored in the grid's memory. */
  factor(eta: Vector, etaImag?: Vector): void {
    this.at = { eta, etaImag, factorization: this.operator.factor(eta, etaImag) };
  }

  private withBatch<T>(
    [first, end]: SourceRange,
    forGradient: boolean,
    use: (batch: Batch) => T,
  ): T {
    const { grid, rig, writers } = this;
    const taps = (this.taps ??= createTaps(this.operator, rig, rig.receivers, this.gain));
    const key = `${first} ${end}`;
    if (!writers.has(key))
      writers.set(key, incidentWriter(grid, rig, sliceWaves(rig.sources, first, end)));
    const counts = { sources: end - first, receivers: rig.receivers.amplitudes.length };
    return grid.arena.scoped(() =>
      use(new Batch(this.at!.factorization, taps, counts, writers.get(key)!, forGradient)),
    );
  }

  private dataOf(batch: Batch, [first]: SourceRange): Float32Array {
    const data = batch.data();
    return this.readout?.apply(data, first) ?? data;
  }

  /** `ranges` hold all the sources. */
  allData(ranges: SourceRange[]): Float32Array {
    const row = 2 * dataPerSource(this.rig);
    const data = new Float32Array(row * this.rig.sources.amplitudes.length);
    for (const range of ranges)
      this.withBatch(range, false, (batch) => data.set(this.dataOf(batch, range), row * range[0]));
    return data;
  }

  /** The adjoint of the derivative, under the real inner product, on what `respond` makes of these sources' data. */
  vjp(
    range: SourceRange,
    respond: (data: Float32Array) => Float32Array,
    channels: number,
  ): Float64Array {
    const { operator } = this;
    const at = this.at!;
    const product = this.withBatch(range, true, (batch) => {
      const response = respond(this.dataOf(batch, range));
      return batch.correlate(conjugated(this.readout?.adjoint(response, range[0]) ?? response));
    });
    at.slope ??= multiplyInPlace(
      operator.contrastDerivative(at.eta, at.etaImag),
      scaled(operator.coupling, -1),
    );
    const sum = new Float64Array(channels * at.eta.length);
    addAdjoint(sum, product, at.slope);
    return sum;
  }
}

/** Adds the real gradient, [channel, y, x], that goes with the complex derivative product · slope, each [y, x, re/im]. */
export function addAdjoint(sum: Vector, product: Vector, slope?: Vector): void {
  const nodes = product.length / 2;
  for (let node = 0, i = 0; node < nodes; node++, i += 2) {
    const re = product[i];
    const im = product[i + 1];
    sum[node] += slope ? re * slope[i] - im * slope[i + 1] : re;
    if (sum.length > nodes) sum[nodes + node] -= slope ? re * slope[i + 1] + im * slope[i] : im;
  }
}
