// From simulated data to what the instrument would have recorded. Whatever is unknown about the instrument is set
// to its best for those data. The misfit is then stationary in it, so a gradient treats it as fixed.
import { type FactorFit, fitFactors } from '../../measurement/factors.js';
import { rephased } from '../../measurement/phaseless.js';
import { conjugated, products, weightedEnergy } from '../../numerics/complex-vectors.js';
import { compose, type LinearLink, type Tangent } from '../../numerics/links.js';
import { combined, dot } from '../../numerics/vectors.js';
import type { DataBand } from './bands.js';
import { LineSpectrum } from './line-spectrum.js';

/** What predicted data are held against: `factors` times them should give `data`. Both are [source, receiver, re/im]. */
export interface Target {
  data: Float32Array;
  factors?: Float64Array;
}

type Recorded = Pick<DataBand, 'data' | 'incident' | 'fromTotal' | 'phaseless'>;

/**
 * Finds the unknown phases, and with `fit` the unknown factors. These scale the prediction and never the record:
 * otherwise a medium that blocks the wave would shrink both to nothing, and fit perfectly.
 */
export function fitTarget(recorded: Recorded, predicted: Float32Array, fit?: FactorFit): Target {
  const { incident, fromTotal, phaseless } = recorded;
  const data = phaseless ? rephased(recorded.data, incident!, predicted) : recorded.data;
  if (!fit) return { data };
  if (!fromTotal && !phaseless) return { data, factors: fitFactors(predicted, data, fit) };
  const total = combined(data, 1, incident!);
  const factors = fitFactors(combined(incident!, 1, predicted), total, fit);
  return { data: combined(total, -1, products(incident!, factors)), factors };
}

/** Whether the target depends on the predicted data of all sources. */
export const isFitted = ({
  calibrate,
  phaseless,
}: Pick<DataBand, 'calibrate' | 'phaseless'>): boolean => Boolean(calibrate || phaseless);

/** The readout of some sources, and what it is held against. */
export interface Reading extends Tangent<Float32Array> {
  data: Float32Array;
  weights: Float64Array;
  /** The mean square of the antennas' factors. */
  gain: number;
}

const IDENTITY: LinearLink<Float32Array> = { apply: (data) => data, adjoint: (data) => data };

const times = (factors: Float64Array): LinearLink<Float32Array> => ({
  apply: (data) => products(data, factors),
  adjoint: (data) => products(data, conjugated(factors)),
});

export class Readout {
  private readonly spectrum?: LineSpectrum;
  private readonly fit?: FactorFit;

  /** `weights` are [source, receiver]. */
  constructor(
    private readonly band: DataBand,
    private readonly weights: Float64Array,
  ) {
    const receivers = band.receivers.amplitudes.length;
    this.spectrum = band.line && new LineSpectrum(band.detector!, band.line.measured);
    this.fit = band.calibrate && {
      kind: band.calibrate,
      receivers,
      weights,
      start: new Float64Array(2 * receivers),
    };
  }

  /** `predicted` gives the data of all sources. It is called only if something is unknown. */
  target(predicted: () => Float32Array): Target {
    return isFitted(this.band)
      ? fitTarget(this.band, predicted(), this.fit)
      : { data: this.band.data };
  }

  /** `predicted` are the data of the sources from `first` on. */
  at(predicted: Float32Array, first: number, target: Target): Reading {
    const { band, spectrum } = this;
    const toWaves = spectrum?.from(first) ?? IDENTITY;
    const values = toWaves.apply(predicted);
    const start = (first * band.data.length) / band.sources.amplitudes.length;
    const data = target.data.subarray(start, start + values.length);
    const weights = this.weights.subarray(start / 2);
    const factors =
      target.factors?.subarray(start, start + values.length) ??
      spectrum?.focusFactors(values, data, weights);
    const scale = factors ? times(factors) : IDENTITY;
    const gain = target.factors
      ? weightedEnergy(target.factors, band.measured) / dot(band.measured, band.measured)
      : 1;
    return { ...compose(toWaves, scale), value: scale.apply(values), data, weights, gain };
  }
}
