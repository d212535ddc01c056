// The data misfit of a medium, and its gradient.
import type { ValueAndGradient } from '../../numerics/lbfgs.js';
import { addScaled, dot } from '../../numerics/vectors.js';
import type { DataBand } from './bands.js';
import { illuminationOf } from './illumination.js';
import { pairWeights } from './pair-weights.js';
import type { BandWork, BatchMisfit, MisfitShare } from './share.js';
import { bandSize, batchesOf, deal } from './work.js';

export interface WaveformMisfit {
  /** The mean over the bands of weighted |residual|² over weighted |data|². `x` is [channel, y, x]. */
  evaluate(x: Float64Array, signal?: AbortSignal): Promise<ValueAndGradient>;
  /** The first band's weighted data under the Born adjoint, [re/im, y, x]. */
  backProject(): Promise<Float64Array>;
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
}

export interface MisfitSettings {
  size: number;
  /** They serve one misfit at a time: the last that was created. */
  shares: MisfitShare[];
  /** With this many nodes a wavelength at the highest frequency, lower ones are solved on coarser grids. */
  coarseSampling?: number;
}

export function planWork(
  bands: DataBand[],
  { size, coarseSampling = Infinity }: Omit<MisfitSettings, 'shares'>,
  forThreads = true,
): Omit<BandWork, 'weights'>[] {
  return bands.map((band) => {
    const own = bandSize(band, size, coarseSampling);
    return { band, size: own, ranges: batchesOf(band, own, forThreads && bands.length === 1) };
  });
}

/** Waits for all, so that no share is still at work when a failure is handled. */
async function allOf<T>(promises: Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(promises);
  return Promise.all(promises);
}

/** The bands share one rig, and none has data that are all zero. */
export async function createWaveformMisfit(
  bands: DataBand[],
  settings: MisfitSettings,
): Promise<WaveformMisfit> {
  const { size, shares } = settings;
  const work = planWork(bands, settings).map((part) => ({
    ...part,
    weights: pairWeights(part.band, 1 / bands.length),
  }));
  const hands = deal(work, shares.length);
  await allOf(shares.map((share, i) => share.assign(hands[i], size)));
  const { responses, steps } = illuminationOf(work, size);
  const gains = bands.map(() => 1);

  /** By band and source, so that sums do not depend on how the work was dealt. */
  async function evaluateBatches(
    ...[x, options]: Parameters<MisfitShare['evaluate']>
  ): Promise<(BatchMisfit & { band: number })[]> {
    const results = await allOf(
      shares.map(async (share, i) => (hands[i].length > 0 ? share.evaluate(x, options) : [])),
    );
    const places = hands
      .flat()
      .flatMap(({ band, ranges }) =>
        ranges.map(([first]) => ({ band: bands.indexOf(band), first })),
      );
    return results
      .flat()
      .map((result, i) => ({ ...result, ...places[i] }))
      .sort((a, b) => a.band - b.band || a.first - b.first);
  }

  const sumOver = (part: (one: BandWork, index: number) => number): number =>
    work.reduce((sum, one, index) => sum + part(one, index), 0);
  const noiseEnergy = sumOver(
    ({ band, weights }) => (band.noise ?? 0) ** 2 * dot(weights, band.measured),
  );
  return {
    async evaluate(x, signal) {
      const sum = { value: 0, gradient: new Float64Array(x.length) };
      for (const { band, value, gradient, gain } of await evaluateBatches(x, { signal })) {
        sum.value += value;
        addScaled(sum.gradient, 1, gradient);
        gains[band] = gain;
      }
      return sum;
    },
    get sensitivity() {
      return Math.sqrt(sumOver((_, i) => gains[i] * responses[i]));
    },
    async backProject() {
      const image = new Float64Array(2 * size ** 2);
      // At the empty medium the residual is minus the data.
      for (const { band, gradient } of await evaluateBatches(image, { asGiven: true }))
        if (band === 0) addScaled(image, -1 / 2, gradient);
      return image.map((value, i) => value * (steps?.[i % size ** 2] ?? 1));
    },
    steps,
    noise: bands[0].noise === undefined ? undefined : Math.sqrt(noiseEnergy),
    dataCount: sumOver(({ band }) => 2 * dot(band.measured, band.measured)),
    nodesPerWavelength: (2 * Math.PI * (size - 1)) / Math.max(...bands.map(({ omega }) => omega)),
  };
}
