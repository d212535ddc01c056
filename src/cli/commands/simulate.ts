import { digest } from '../../core/digest.js';
import { InputError } from '../../core/errors.js';
import { DEFAULT_SIZE } from '../../core/geometry.js';
import { type ShardOptions, shardRange } from '../../core/shard.js';
import { optionName } from '../../core/wording.js';
import { checkSize, MAX_SIZE } from '../../forward/operator.js';
import type { Media } from '../../io/index.js';
import { generate } from '../../jobs/generate.js';
import { openMedia } from '../../node/files/index.js';
import { datasetOutput } from '../../node/files/writers.js';
import { claim } from '../footprint.js';
import { formatCount } from '../format.js';
import { acquisitionOptionsOf, checkStorable } from '../inputs.js';
import { lineageOf } from '../making.js';
import { inNumberOrder } from '../numbered.js';
import { mediaReadOptionsOf } from '../options.js';
import type { AcquisitionFlags, CommonFlags, ReadFlags } from '../options.js';
import { provenanceOf } from '../provenance.js';
import type { JoinFlags } from '../shards.js';
import type { Terminal } from '../terminal.js';
import { threadsFor, withSolverPool } from '../threads.js';
import { writeSamples } from '../writing.js';

type Flags = AcquisitionFlags &
  ReadFlags &
  ShardOptions &
  JoinFlags &
  CommonFlags & { out: string; size?: number };

/** The size that all files have, and that the solver can take. */
function commonSize({ files: [first, ...others] }: Media): number {
  const odd = others.find(({ size }) => size !== first.size);
  if (!odd && first.size <= MAX_SIZE) return first.size;
  const advice = `Give ${optionName('size')}, such as ${DEFAULT_SIZE}, to bring the media to one grid.`;
  if (odd) {
    const message = `${first.name} has ${first.size} nodes a side, and ${odd.name} has ${odd.size}. ${advice}`;
    throw new InputError('bad-shape', message, { file: odd.name, option: 'size' });
  }
  const message = `${first.name} has ${first.size} nodes a side, and the solver takes up to ${MAX_SIZE}. ${advice}`;
  throw new InputError('too-large', message, { size: first.size, limit: MAX_SIZE, option: 'size' });
}

export async function run(terminal: Terminal, flags: Flags, given: string[]): Promise<void> {
  const { out, shard } = flags;
  const acquisition = { ...(await acquisitionOptionsOf(flags)), shard };
  const reading = { ...mediaReadOptionsOf(flags), quantity: flags.quantity };
  const { rig, frequencies } = acquisition;
  const { onWarning } = terminal.task;
  const paths = flags.asListed ? given : inNumberOrder(terminal, given, 'samples');
  const media = await openMedia(paths, { ...reading, rig, frequencies, onWarning });
  try {
    const [first, end] = shardRange(media.count, shard);
    const count = end - first;
    claim({ reads: media.files.map(({ name }) => name), writes: [out] });
    const size = flags.size ?? commonSize(media);
    checkSize(size);
    checkStorable(size, acquisition);
    const { whole, inputShard, firstSample } = await lineageOf(paths, media, flags);
    const provenance = provenanceOf('simulate', {
      input: paths.length > 1 ? paths : paths[0],
      size: flags.size,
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
            const options = { media, size, ...acquisition, skip: notes.length, ...terminal.task };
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
