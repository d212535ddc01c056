// The data misfit of a medium, and its gradient. It is forward/chain with a link at each end:
//
//   maps → coarser grid → the chain of one frequency → readout → fidelity
import type { ValueAndGradient } from '../../numerics/lbfgs.js';
import { addScaled, dot } from '../../numerics/vectors.js';
import type { DataBand } from './bands.js';
import type { Design } from './design.js';
import { soughtEnergy } from './pair-weights.js';
import type { BandWork, BatchMisfit, MisfitWorker } from './worker.js';
import { deal, planWork } from './work.js';

/** Waits for all, so that no worker is still at work when a failure is handled. */
async function allOf<T>(promises: Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(promises);
  return Promise.all(promises);
}

/** It is made in the first part's place. */
export function sumOf<Part extends ValueAndGradient>([first, ...rest]: Part[]): Part {
  for (const { value, gradient } of rest) {
    first.value += value;
    addScaled(first.gradient, 1, gradient);
  }
  return first;
}

/** The misfit of each band, in their order. */
export type BandMisfits = (...args: Parameters<MisfitWorker['evaluate']>) => Promise<BatchMisfit[]>;

export function designWork(bands: DataBand[], design: Design, forThreads = true): BandWork[] {
  return planWork(bands, design, forThreads).map((part) => ({
    ...part,
    weights: design.weightsOf(part.band),
  }));
}

/** Under the weights: of the data that are to be explained, and of their noise if that is known. */
export function energiesOf(work: BandWork[]): { data: number; noise?: number } {
  let [data, noise] = [0, 0];
  for (const { band, weights } of work) {
    data += soughtEnergy(band, weights);
    const variances = band.reliability?.map((share) => share && 1 / share) ?? band.measured;
    noise += (band.noise ?? 0) ** 2 * dot(weights, variances);
  }
  return { data, noise: work[0].band.noise === undefined ? undefined : noise };
}

/** Deals `work` to the workers, which serve one misfit at a time: the last that was assigned. */
export async function assignWork(
  work: BandWork[],
  size: number,
  offered: MisfitWorker[],
): Promise<BandMisfits> {
  const lead = offered.find((worker) => worker.hasPool?.(size));
  const workers = lead ? [lead] : offered;
  const partitions = deal(work, workers.length);
  await allOf(workers.map((worker, i) => worker.assign(partitions[i], size)));
  const places = partitions
    .flat()
    .flatMap(({ band, ranges }) => ranges.map(([first]) => ({ band, first })));
  return async (x, options) => {
    const results = await allOf(
      workers.map(async (worker, i) =>
        partitions[i].length > 0 ? worker.evaluate(x, options) : [],
      ),
    );
    // By source, so that sums do not depend on how the work was dealt.
    const batches = results
      .flat()
      .map((result, i) => ({ result, ...places[i] }))
      .sort((a, b) => a.first - b.first);
    return work.map(({ band }) =>
      sumOf(batches.filter((batch) => batch.band === band).map(({ result }) => result)),
    );
  };
}
