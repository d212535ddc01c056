// Data and gradients from the fields of a few sources at a time. A gradient takes two solves for each source
// and little else, so its cost and memory hardly depend on the number of receivers.
import {
  conjugated,
  conjugateInPlace,
  multiplyInPlace,
} from '../../../numerics/complex-vectors.js';
import { scaled } from '../../../numerics/complex.js';
import { padToTile } from '../../multifrontal/dissection.js';
import type { Factorization } from '../../multifrontal/grid.js';
import type { Operator } from '../../operator.js';
import type { UnitRig } from '../../rig.js';
import { sliceWaves } from '../../waves.js';
import { Batch } from './batch.js';
import { incidentTables, type PutIncident } from './incident.js';
import { createTaps, type Taps } from './taps.js';

/** The most sources in a batch. The field of each is held at once, so large grids take fewer. */
const batchWidth = (size: number): number => (size > 600 ? 32 : 64);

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

/** From the data of some sources, [source, receiver, re/im], to the gradient by those data. */
export type Respond = (data: Float32Array) => Float32Array;

export class Batches {
  private readonly taps: Taps;
  private readonly incident = new Map<string, PutIncident>();

  constructor(
    private readonly operator: Operator,
    private readonly rig: UnitRig,
  ) {
    this.taps = createTaps(operator, rig, rig.receivers);
  }

  private withBatch<T>(
    factorization: Factorization,
    [first, end]: SourceRange,
    use: (batch: Batch) => T,
  ): T {
    const { rig, incident, taps } = this;
    const { grid } = this.operator;
    const key = `${first} ${end}`;
    if (!incident.has(key))
      incident.set(key, incidentTables(grid.size, rig, sliceWaves(rig.sources, first, end)));
    const counts = { sources: end - first, receivers: rig.receivers.amplitudes.length };
    return grid.arena.scoped(() => use(new Batch(factorization, taps, counts, incident.get(key)!)));
  }

  /** `ranges` hold all the sources. */
  data(factorization: Factorization, ranges: SourceRange[]): Float32Array {
    const row = 2 * this.rig.receivers.amplitudes.length;
    const data = new Float32Array(row * this.rig.sources.amplitudes.length);
    for (const range of ranges)
      this.withBatch(factorization, range, (batch) => data.set(batch.data(), row * range[0]));
    return data;
  }

  /** By the potential, [y, x, re/im]. */
  gradient(factorization: Factorization, range: SourceRange, respond: Respond): Float64Array {
    const derivative = this.withBatch(factorization, range, (batch) =>
      batch.correlate(conjugated(respond(batch.data()))),
    );
    conjugateInPlace(multiplyInPlace(derivative, scaled(this.operator.coupling, -1)));
    return derivative;
  }
}
