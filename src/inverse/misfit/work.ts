// How the solves of a misfit are cut up and dealt to threads. The cuts do not depend on the number of
// threads, so neither does the result.
import { type SourceRange, sourceRanges } from '../../forward/engines/batched/index.js';
import { padToTile } from '../../forward/multifrontal/dissection.js';
import { PML_LAYERS } from '../../forward/stencil.js';
import type { DataBand } from './bands.js';
import type { Design } from './design.js';
import { isFitted } from './readout.js';
import type { BandWork } from './worker.js';

/** From this many sources on, a lone frequency gets two batches, so that two threads can share it. */
const WORTH_HALVING = 32;
/** A factorization costs about as much as the solves of this many sources. */
const FACTOR_COST = 24;

export function planWork(
  bands: DataBand[],
  design: Design,
  forThreads = true,
): Omit<BandWork, 'weights'>[] {
  return bands.map((band) => {
    const size = band.law.density ? design.size : design.sizeOf(band);
    const count = band.sources.amplitudes.length;
    // A wall's echo ties each source to all the others.
    if (band.wall) return { band, size, ranges: [[0, count]] };
    const halved = forThreads && bands.length === 1 && !isFitted(band) && count >= WORTH_HALVING;
    return { band, size, ranges: sourceRanges(count, size, halved ? 2 : 1) };
  });
}

function costOf(size: number, ranges: SourceRange[], factored = false): number {
  const sources = ranges.reduce((sum, [first, end]) => sum + padToTile(end - first), 0);
  return (size + 2 * PML_LAYERS) ** 2 * (sources + (factored ? 0 : FACTOR_COST));
}

/** In proportion to the time of one evaluation. */
export function totalCost(work: Pick<BandWork, 'size' | 'ranges'>[]): number {
  return work.reduce((sum, { size, ranges }) => sum + costOf(size, ranges), 0);
}

/** Each thread's work. The dearest piece goes first, to the thread that would finish it soonest. */
export function deal(work: BandWork[], threads: number): BandWork[][] {
  const pieces = work.flatMap((whole) =>
    isFitted(whole.band) ? [whole] : whole.ranges.map((range) => ({ ...whole, ranges: [range] })),
  );
  const partitions = Array.from({ length: threads }, () => ({
    cost: 0,
    work: new Map<DataBand, BandWork>(),
  }));
  for (const piece of pieces.sort((a, b) => totalCost([b]) - totalCost([a]))) {
    const { band, size, ranges } = piece;
    const costs = partitions.map(
      (partition) => partition.cost + costOf(size, ranges, partition.work.has(band)),
    );
    const partition = partitions[costs.indexOf(Math.min(...costs))];
    partition.cost = Math.min(...costs);
    partition.work.set(band, {
      ...piece,
      ranges: [...(partition.work.get(band)?.ranges ?? []), ...ranges],
    });
  }
  return partitions.map((partition) => [...partition.work.values()]);
}
