// The data misfit of a medium, and its gradient.
import { breathe } from '../../core/task.js';
import { BandMap, Workspace } from '../../forward/linearized/band-map.js';
import { type FactorFit, fitFactors, recalibrateTotal } from '../../measurement/factors.js';
import { conjugated, products, weightedEnergy } from '../../numerics/complex-vectors.js';
import type { ValueAndGradient } from '../../numerics/lbfgs.js';
import { addScaled, dot } from '../../numerics/vectors.js';
import type { DataBand } from './bands.js';
import { pairWeights } from './pair-weights.js';

export interface WaveformMisfit {
  /** The mean over the bands of weighted |residual|² over weighted |data|². `x` is [channel, y, x]. */
  evaluate(x: Float64Array, signal?: AbortSignal): Promise<ValueAndGradient>;
  /** The first band's weighted data under the Born adjoint, [re/im, y, x]. Call it before `evaluate`. */
  backProject(): Float64Array;
  /** The root of that value for an error of 1 at a single node, under the factors of the last `evaluate`. */
  sensitivity: number;
  /** [y, x]: how much longer a step each node needs than the typical one. Only a lossy background sets it. */
  steps?: Float64Array;
  /** The root of that value for the true medium, where the noise is known. */
  noise?: number;
  /** How many real numbers are fitted. */
  dataCount: number;
  /** In the background, at the highest frequency. */
  nodesPerWavelength: number;
  /** Gives back its WebAssembly memory. */
  release(): void;
}

interface Term {
  band: DataBand;
  map: BandMap;
  /** [source, receiver] */
  weights: Float64Array;
  /** For a band with unknown factors. */
  fit?: FactorFit;
  /** The mean square of the factors that the predicted data took last. */
  gain: number;
}

/**
 * Unknown factors are set to their best for the predicted data. The misfit is then stationary in
 * them, so its gradient by the medium treats them as fixed.
 */
function addTerm(term: Term, x: Float64Array, sum: ValueAndGradient): void {
  const { band, map, weights, fit } = term;
  const predicted = map.visit(x);
  const data =
    fit && band.incident ? recalibrateTotal(band.data, predicted, band.incident, fit) : band.data;
  const factors = fit && !band.incident && fitFactors(predicted, data, fit);
  if (factors)
    term.gain = weightedEnergy(factors, band.measured) / dot(band.measured, band.measured);
  // These become the gradient by the data, 2 · weight · residual.
  const values = factors ? products(predicted, factors) : predicted;
  for (let i = 0; i < values.length; i++) {
    const residual = values[i] - data[i];
    sum.value += weights[i >> 1] * residual ** 2;
    values[i] = 2 * weights[i >> 1] * residual;
  }
  map.addVjp(factors ? products(values, conjugated(factors)) : values, sum.gradient);
}

function createTerm(space: Workspace, band: DataBand, share: number): Term {
  const weights = pairWeights(band, share);
  const receivers = band.receivers.amplitudes.length;
  const fit = band.calibrate && {
    kind: band.calibrate,
    receivers,
    weights,
    start: new Float64Array(2 * receivers),
  };
  return { band, map: new BandMap(space, band), weights, fit, gain: 1 };
}

/**
 * A lossy background lights the nodes near the antennas thousands of times more strongly than the
 * deepest. A mean would speak for the brightest alone, so the median node counts as typical.
 */
function depthOf(terms: Term[]): { typical: number[]; steps: Float64Array } | undefined {
  if (!terms[0].band.decay) return undefined;
  const median = (values: Float64Array): number => values.toSorted()[values.length >> 1];
  const totals = terms.map(({ weights }) => weights.reduce((sum, weight) => sum + weight));
  const curvature = new Float64Array(terms[0].map.illumination.length);
  terms.forEach(({ map }, i) => addScaled(curvature, totals[i], map.illumination));
  const middle = median(curvature);
  const typical = terms.map(({ map }, i) => totals[i] * median(map.illumination));
  return { typical, steps: curvature.map((value) => middle / value) };
}

/** The bands share one rig, and none has data that are all zero. */
export async function createWaveformMisfit(
  bands: DataBand[],
  size: number,
): Promise<WaveformMisfit> {
  const space = await Workspace.create(size);
  const terms = bands.map((band) => createTerm(space, band, 1 / bands.length));

  const depth = depthOf(terms);
  const sumOver = (part: (term: Term, index: number) => number): number =>
    terms.reduce((sum, term, index) => sum + part(term, index), 0);
  const noiseEnergy = sumOver(
    ({ band, weights }) => (band.noise ?? 0) ** 2 * dot(weights, band.measured),
  );
  return {
    async evaluate(x, signal) {
      const sum = { value: 0, gradient: new Float64Array(x.length) };
      for (const term of terms) {
        await breathe(signal);
        addTerm(term, x, sum);
      }
      return sum;
    },
    get sensitivity() {
      return Math.sqrt(sumOver(({ weights, map, gain }, i) => gain * (depth?.typical[i] ?? dot(weights, map.response))));
    },
    backProject() {
      const [{ band, map, weights }] = terms;
      const image = new Float64Array(2 * size ** 2);
      map.addVjp(
        band.change.map((value, i) => value * weights[i >> 1]),
        image,
      );
      return image.map((value, i) => value * (depth?.steps[i % size ** 2] ?? 1));
    },
    steps: depth?.steps,
    noise: bands[0].noise === undefined ? undefined : Math.sqrt(noiseEnergy),
    dataCount: sumOver(({ band }) => 2 * dot(band.measured, band.measured)),
    nodesPerWavelength: (2 * Math.PI * (size - 1)) / Math.max(...bands.map(({ omega }) => omega)),
    release: () => space.release(),
  };
}
