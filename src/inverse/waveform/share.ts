// One thread's part of a misfit: some batches of sources, at some frequencies.
import { breathe } from '../../core/task.js';
import type { TaskOptions } from '../../core/types.js';
import { BatchedMap, type SourceRange } from '../../forward/batched/batched-map.js';
import type { HelmholtzGrid } from '../../forward/multifrontal/grid.js';
import { createGrid } from '../../forward/operator.js';
import { type FactorFit, fitFactors, recalibrateTotal } from '../../measurement/factors.js';
import { Coarsening } from '../../numerics/coarsening.js';
import { conjugated, products, weightedEnergy } from '../../numerics/complex-vectors.js';
import type { ValueAndGradient } from '../../numerics/lbfgs.js';
import { dot } from '../../numerics/vectors.js';
import type { DataBand } from './bands.js';
import { LineSpectrum } from './line-spectrum.js';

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

/** In this thread or another. */
export interface MisfitShare {
  /** Replaces the work, for media of `size`. */
  assign(work: BandWork[], size: number): Promise<void>;
  /** The weighted squared residual of each range, in the order of the work. With `asGiven`, no factors are fitted. */
  evaluate(
    x: Float64Array,
    options: Pick<TaskOptions, 'signal'> & { asGiven?: boolean },
  ): Promise<BatchMisfit[]>;
}

interface Term extends BandWork {
  map: BatchedMap;
  coarsening: Coarsening;
  spectrum?: LineSpectrum;
  fit?: FactorFit;
}

/** What the predicted data are held against: `factors` times them should give `data`. */
interface Target {
  data: Float32Array;
  factors?: Float64Array;
}

/**
 * Unknown factors are set to their best for the predicted data. The misfit is then stationary in
 * them, so its gradient by the medium treats them as fixed.
 */
function calibrated({ data, incident }: DataBand, predicted: Float32Array, fit: FactorFit): Target {
  if (incident) return { data: recalibrateTotal(data, predicted, incident, fit) };
  return { data, factors: fitFactors(predicted, data, fit) };
}

function batchMisfit(
  term: Term,
  range: SourceRange,
  channels: number,
  aim: (predicted: Float32Array) => Target,
): BatchMisfit {
  const { band, map, weights, coarsening, spectrum } = term;
  const start = (range[0] * band.data.length) / band.sources.amplitudes.length;
  let [value, gain] = [0, 1];
  function respond(predicted: Float32Array): Float32Array {
    const { data, factors: all } = aim(predicted);
    if (all) gain = weightedEnergy(all, band.measured) / dot(band.measured, band.measured);
    const factors =
      all?.subarray(start, start + predicted.length) ??
      spectrum?.focusFactors(
        predicted,
        data.subarray(start, start + predicted.length),
        weights.subarray(start / 2),
      );
    // These become the gradient by the data, 2 · weight · residual.
    const values = factors ? products(predicted, factors) : predicted;
    for (let i = 0, at = start; i < values.length; i++, at++) {
      const residual = values[i] - data[at];
      value += weights[at >> 1] * residual ** 2;
      values[i] = 2 * weights[at >> 1] * residual;
    }
    return factors ? products(values, conjugated(factors)) : values;
  }
  const onPixels =
    spectrum &&
    ((pixels: Float32Array) =>
      spectrum.adjoint(respond(spectrum.apply(pixels, range[0])), range[0]));
  const gradient = coarsening.transpose(map.vjp(range, onPixels ?? respond, channels));
  return { value, gradient, gain };
}

export class LocalShare implements MisfitShare {
  /** By size. They share the memory of the first, which is the largest. */
  private readonly grids = new Map<number, HelmholtzGrid>();
  private terms: Term[] = [];
  private size = 0;

  async assign(work: BandWork[], size: number): Promise<void> {
    const { grids } = this;
    if (size !== this.size) this.dispose();
    if (!grids.has(size)) grids.set(size, await createGrid(size));
    this.size = size;
    this.terms = work.map((part) => {
      const { band, weights } = part;
      const receivers = band.receivers.amplitudes.length;
      if (!grids.has(part.size)) grids.set(part.size, grids.get(size)!.coarser(part.size));
      const earlier = this.terms.find(
        (term) =>
          term.band.index === band.index &&
          term.size === part.size &&
          term.weights.length === weights.length,
      );
      // A band's receivers hold the area of a cell of the medium's grid.
      const area = ((size - 1) / (part.size - 1)) ** 2;
      return {
        ...part,
        map: earlier?.map ?? new BatchedMap(grids.get(part.size)!, band, area),
        spectrum: band.line && new LineSpectrum(band.detector!, band.line.measured),
        coarsening: new Coarsening(size, part.size),
        fit: band.calibrate && {
          kind: band.calibrate,
          receivers,
          weights,
          start: new Float64Array(2 * receivers),
        },
      };
    });
  }

  async evaluate(
    x: Float64Array,
    { signal, asGiven }: Parameters<MisfitShare['evaluate']>[1],
  ): Promise<BatchMisfit[]> {
    const channels = x.length / this.size ** 2;
    const results: BatchMisfit[] = [];
    for (const term of this.terms) {
      const { band, map, size, ranges, fit } = term;
      const medium = term.coarsening.apply(x);
      map.factor(
        medium.subarray(0, size ** 2),
        channels > 1 ? medium.subarray(size ** 2) : undefined,
      );
      let target: Target | undefined;
      // Factors follow from all the data, so with several batches they cost a pass of their own.
      if (!fit || asGiven) target = { data: band.data };
      else if (ranges.length > 1) target = calibrated(band, map.allData(ranges), fit);
      for (const range of ranges) {
        await breathe(signal);
        results.push(
          batchMisfit(
            term,
            range,
            channels,
            (predicted) => target ?? calibrated(band, predicted, fit!),
          ),
        );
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
