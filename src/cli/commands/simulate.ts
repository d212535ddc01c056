import { digest } from '../../core/digest.js';
import { type ShardOptions, shardRange } from '../../core/shard.js';
import { generate } from '../../jobs/generate.js';
import { openMedia } from '../../node/files/index.js';
import { datasetOutput } from '../../node/files/writers.js';
import { formatCount } from '../format.js';
import { acquisitionOptionsOf, checkStorable } from '../inputs.js';
import { lineageOf } from '../making.js';
import { mediaReadOptionsOf } from '../options.js';
import type { AcquisitionFlags, CommonFlags, ReadFlags } from '../options.js';
import { provenanceOf } from '../provenance.js';
import type { Terminal } from '../terminal.js';
import { threadsFor, withSolverPool } from '../threads.js';
import { writeSamples } from '../writing.js';

type Flags = AcquisitionFlags & ReadFlags & ShardOptions & CommonFlags & { out: string };

export async function run(terminal: Terminal, flags: Flags, [path]: string[]): Promise<void> {
  const { out, shard } = flags;
  const acquisition = { ...(await acquisitionOptionsOf(flags)), shard };
  const reading = { ...mediaReadOptionsOf(flags), quantity: flags.quantity };
  const { rig, frequencies } = acquisition;
  const { onWarning } = terminal.task;
  const media = await openMedia(path, { ...reading, rig, frequencies, onWarning });
  try {
    const [first, end] = shardRange(media.count, shard);
    const count = end - first;
    const { size } = media.read(0);
    checkStorable(size, acquisition);
    const { whole, inputShard, firstSample } = await lineageOf([path], media, flags);
    const provenance = provenanceOf('simulate', {
      input: path,
      ...reading,
      ...acquisition,
      inputShard,
      firstSample,
      digests: whole && { input: whole },
    });
    const digestAt = (index: number): string => digest(media.read(first + index));
    const { resumedAt } = await writeSamples(terminal, {
      ...{ out, count, provenance, digestAt },
      open: datasetOutput,
      fill: (append, notes) =>
        withSolverPool(
          flags.workers,
          threadsFor(count - notes.length),
          async (pool) => {
            const options = { media, ...acquisition, skip: notes.length, ...terminal.task };
            for await (const sample of (pool?.generate ?? generate)(options))
              append(sample, { sample: digestAt(notes.length) });
          },
          { size },
        ),
    });
    terminal.result({ out, count, resumedAt }, [`Wrote ${formatCount(count, 'sample')} to ${out}`]);
  } finally {
    media.close();
  }
}
