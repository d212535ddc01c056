// The data misfit of a medium, and its gradient.
import { breathe } from '../../core/task.js';
import { BandMap, Workspace } from '../../forward/linearized/band-map.js';
import type { ValueAndGradient } from '../../numerics/lbfgs.js';
import { dot } from '../../numerics/vectors.js';
import type { DataBand } from './bands.js';
import { pairWeights } from './pair-weights.js';

export interface WaveformMisfit {
  /** The mean over the bands of weighted |residual|² over weighted |data|². `x` is [channel, y, x]. */
  evaluate(x: Float64Array, signal?: AbortSignal): Promise<ValueAndGradient>;
  /** The root of that value for an error of 1 at a single node. */
  sensitivity: number;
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
}

function addTerm({ band, map, weights }: Term, x: Float64Array, sum: ValueAndGradient): void {
  // The predicted data become the gradient by the data, 2 · weight · residual.
  const values = map.visit(x);
  for (let i = 0; i < values.length; i++) {
    const residual = values[i] - band.data[i];
    sum.value += weights[i >> 1] * residual ** 2;
    values[i] = 2 * weights[i >> 1] * residual;
  }
  map.addVjp(values, sum.gradient);
}

/** The bands share one rig, and none has data that are all zero. */
export async function createWaveformMisfit(
  bands: DataBand[],
  size: number,
): Promise<WaveformMisfit> {
  const space = await Workspace.create(size);
  const terms = bands.map((band) => ({
    band,
    map: new BandMap(space, band),
    weights: pairWeights(band, 1 / bands.length),
  }));

  const sumOver = (part: (term: Term) => number): number =>
    terms.reduce((sum, t) => sum + part(t), 0);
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
    sensitivity: Math.sqrt(sumOver(({ weights, map }) => dot(weights, map.response))),
    noise: bands[0].noise === undefined ? undefined : Math.sqrt(noiseEnergy),
    dataCount: sumOver(({ band }) => 2 * dot(band.measured, band.measured)),
    nodesPerWavelength: (2 * Math.PI * (size - 1)) / Math.max(...bands.map(({ omega }) => omega)),
    release: () => space.release(),
  };
}
