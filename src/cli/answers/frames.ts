// `reconstruct` for a camera's frames, which give one volume.
import { totalmem } from 'node:os';
import { breathe } from '../../core/task.js';
import type { Dataset } from '../../core/types.js';
import { checkQuantity, type Quantity, surroundingsOf } from '../../inverse/quantity.js';
import { undecidedInWords } from '../../inverse/volume/coverage.js';
import { rytov3d } from '../../inverse/volume/method.js';
import type { StoredAnswer } from '../../io/read/answers.js';
import type { Provenance } from '../../io/write/records.js';
import type { ReconstructOptions } from '../../jobs/reconstruct.js';
import { storedSlice } from '../../jobs/stored-answer.js';
import { reconstructVolume, volumeOptionsOf } from '../../jobs/volume.js';
import { memoryLimit } from '../../node/control-groups.js';
import { writeFileAtomic } from '../../node/files/atomic.js';
import { answerOutput, singleFile } from '../../node/files/writers.js';
import { allottedBytes } from '../address-limit.js';
import { isVolume } from '../footprint.js';
import { formatPercent } from '../format.js';
import { inFlags } from '../flags.js';
import type { Terminal } from '../terminal.js';
import { withSolverPool } from '../threads.js';
import { writeSamples } from '../writing.js';
import { assumedLine } from './assumed.js';
import { formatOf } from './picture.js';
import { writeVolumes } from './volume.js';

/** Fewer pixels than this, over all frames, are done before a further thread has paid for its start. */
const PIXELS_WORTH_A_THREAD = 5e5;
const MOST_THREADS = 32;

interface Flags extends Pick<ReconstructOptions, 'speed' | 'trust' | 'asGiven'> {
  out: string;
  plot?: string;
  quantity?: Quantity;
  workers?: number;
  shard?: unknown;
}

/** Resolves to whether the volume is in doubt. */
export async function reconstructFrames(
  terminal: Terminal,
  flags: Flags,
  dataset: Dataset,
  loaded: ReconstructOptions,
  provenance: Provenance,
): Promise<boolean> {
  const { out, plot, quantity, speed, trust, asGiven, shard, workers = 1 } = flags;
  const options = {
    ...volumeOptionsOf({ ...loaded, speed, trust, asGiven, shard }),
    ...terminal.task,
    memory: Math.min(memoryLimit(), totalmem()),
  };
  // A name that cannot be written is refused before the work.
  if (!isVolume(out)) singleFile(out);
  const { measurement } = dataset.read(0);
  if (quantity) checkQuantity(quantity, surroundingsOf(measurement, speed));
  const useful = (dataset.count * measurement.data.length) / 2 / PIXELS_WORTH_A_THREAD;
  const threads = Math.min(Math.max(Math.floor(useful), workers), MOST_THREADS);
  const answer = await withSolverPool(flags.workers, threads, (pool) =>
    (pool?.reconstructVolume ?? reconstructVolume)(dataset, {
      ...options,
      ...{ addressable: allottedBytes() },
    }),
  );
  const { volume, method, frequencies, misfit, trusted, assumed, undecided } = answer;
  const { size, slices: count } = volume;

  const read = (index: number): StoredAnswer => storedSlice(answer, index, quantity);
  let volumes: string[] | undefined;
  if (isVolume(out)) volumes = await writeVolumes(terminal, out, { count, read }, { quantity });
  else
    await writeSamples(terminal, {
      ...{ out, count, copies: true, open: answerOutput },
      provenance: { ...provenance, ...(assumed.length > 0 && { assumed }) },
      // No slice of an interrupted run is kept, since all are made at once.
      digestAt: () => '',
      async fill(append) {
        for (let index = 0; index < count; index++) {
          await breathe(terminal.signal);
          const { medium, extra, constants, z } = read(index);
          append({ medium, extra: { ...extra, ...constants }, z }, {});
        }
      },
    });
  if (plot !== undefined) {
    const { plotVolume } = await import('../../jobs/volume-picture.js');
    await writeFileAtomic(plot, plotVolume(answer, { quantity, format: formatOf(plot) }));
  }

  terminal.result(
    {
      ...{ out, volumes, plot, count, size, method, frequencies, undecided },
      assumed: assumed.map((one) => ({ ...one, message: inFlags(one.message) })),
      ...(misfit !== undefined && { misfit: frequencies.map(() => misfit), trusted }),
    },
    [
      `Wrote a volume of ${size} × ${size} × ${count} nodes to ${volumes?.join(', ') ?? out}`,
      ...assumed.map(assumedLine),
      `Method: ${method} (${rytov3d.summary})`,
      plot && `Picture: ${plot}`,
      misfit !== undefined && `Data misfit: ${formatPercent(misfit)}`,
      `Undecided by the views: ${undecidedInWords(undecided)}`,
      trusted === false && 'The answer is in doubt. The warnings say why.',
    ],
  );
  return trusted === false;
}
