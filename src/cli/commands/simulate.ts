import { type ShardOptions, shardRange } from '../../core/shard.js';
import { generate } from '../../jobs/generate.js';
import { createDatasetWriter, openMedia, refuseOverwrite } from '../../node/files/index.js';
import { formatCount } from '../format.js';
import { acquisitionOptionsOf, checkStorable } from '../inputs.js';
import { lineageOf } from '../making.js';
import { mediaReadOptionsOf } from '../options.js';
import type { AcquisitionFlags, CommonFlags, ReadFlags } from '../options.js';
import { complete } from '../outputs.js';
import { provenanceOf } from '../provenance.js';
import type { Terminal } from '../terminal.js';
import { threadsFor, withSolverPool } from '../threads.js';

type Flags = AcquisitionFlags & ReadFlags & ShardOptions & CommonFlags & { out: string };

export async function run(terminal: Terminal, flags: Flags, [path]: string[]): Promise<void> {
  const { out, shard } = flags;
  refuseOverwrite(out, [path, flags.rig]);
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
    const { whole, inputShard } = await lineageOf([path], media, flags);
    const provenance = provenanceOf('simulate', {
      input: path,
      ...reading,
      ...acquisition,
      inputShard,
      digests: whole && { input: whole },
    });
    const writer = await createDatasetWriter(out, { count, provenance });
    await complete(writer, () =>
      withSolverPool(
        flags.workers,
        threadsFor(count),
        async (pool) => {
          const samples = (pool?.generate ?? generate)({ media, ...acquisition, ...terminal.task });
          for await (const sample of samples) writer.append(sample);
        },
        { size },
      ),
    );
    terminal.result({ out, count }, [`Wrote ${formatCount(count, 'sample')} to ${out}`]);
  } finally {
    media.close();
  }
}
