import { InputError } from '../../core/errors.js';
import { breathe } from '../../core/task.js';
import type { Dataset } from '../../core/types.js';
import { QUANTITIES } from '../../inverse/quantity.js';
import type { StoredAnswer, StoredAnswers } from '../../io/read/answers.js';
import { createDatasetWriter, createReconstructionWriter } from '../../node/files/index.js';
import { describePath, openDataset, refuseOverwrite } from '../../node/files/index.js';
import type { DatasetWriterOptions } from '../../node/files/index.js';
import { openAnswers, type PathOptions } from '../../node/files/open.js';
import { formatCount } from '../format.js';
import { describingPaths, readOptionsOf } from '../options.js';
import type { CommonFlags, ReadFlags } from '../options.js';
import { complete } from '../outputs.js';
import { provenanceOf } from '../provenance.js';
import { arrangeShards, type JoinFlags } from '../shards.js';
import type { Terminal } from '../terminal.js';
import { isVolume, writeVolumes } from '../volume.js';

type Flags = ReadFlags &
  JoinFlags &
  CommonFlags &
  Pick<DatasetWriterOptions, 'layout'> & { out: string };

async function copy<Item>(
  terminal: Terminal,
  source: { count: number; read(index: number): Item },
  writer: { append(item: Item): void; finish(): Promise<void>; discard(): Promise<void> },
): Promise<void> {
  await complete(writer, async () => {
    for (let index = 0; index < source.count; index++) {
      await breathe(terminal.signal);
      writer.append(source.read(index));
      terminal.progress({ stage: 'convert', done: index + 1, total: source.count });
    }
  });
}

/** The media of files that could not be read as a dataset, unless the user meant them as one. */
async function mediaAlone(
  paths: string[],
  options: PathOptions,
): Promise<StoredAnswers | undefined> {
  if (options.frequencies || options.radius || options.rig) return undefined;
  for (const path of paths)
    if ((await describePath(path, options)).kind !== 'media') return undefined;
  const media = await openAnswers(paths, options);
  // A complex array that the user names is far more likely to be scattering data.
  if (!options.variable || !media.read(0).medium.etaImag) return media;
  media.close();
}

async function openInput(
  paths: string[],
  options: PathOptions,
): Promise<{ dataset: Dataset } | { media: StoredAnswers }> {
  try {
    return { dataset: await openDataset(paths, options) };
  } catch (error) {
    const media = error instanceof InputError && (await mediaAlone(paths, options));
    if (!media) throw error;
    return { media };
  }
}

export async function run(terminal: Terminal, flags: Flags, listed: string[]): Promise<void> {
  const { out, layout, asListed } = flags;
  refuseOverwrite(out, [...listed, ...describingPaths(flags)]);
  const { paths, origin } = await arrangeShards(terminal, listed, { asListed, whole: true });
  const { onWarning } = terminal.task;
  const reading = readOptionsOf(flags);
  if (isVolume(out)) {
    const answers = await openAnswers(paths, { ...reading, onWarning });
    const quantity = QUANTITIES.find((name) => name === origin?.quantity);
    const volumes = await writeVolumes(terminal, out, answers, quantity).finally(answers.close);
    const { count } = answers;
    return terminal.result({ out, count, kind: 'media', volumes }, [
      `Wrote ${formatCount(count, 'slice')} to ${volumes.join(', ')}`,
    ]);
  }
  const input = await openInput(paths, { ...reading, onWarning });
  const source = 'media' in input ? input.media : input.dataset;
  const { count } = source;
  const options = {
    count,
    provenance: provenanceOf('convert', { inputs: paths, ...reading, origin }),
  };
  try {
    if ('dataset' in input) {
      await copy(
        terminal,
        input.dataset,
        await createDatasetWriter(out, { ...options, layout, onWarning }),
      );
    } else if (layout === undefined || layout === 'equiscatter') {
      const writer = await createReconstructionWriter(out, options);
      await copy(terminal, input.media, {
        append: ({ medium, extra, constants }: StoredAnswer) =>
          writer.append(medium, { ...extra, ...constants }),
        finish: () => writer.finish(),
        discard: () => writer.discard(),
      });
    } else {
      throw new InputError(
        'bad-option',
        `${paths[0]} holds media alone, and --layout needs their data. Run simulate first.`,
      );
    }
  } finally {
    source.close();
  }
  const kind = 'media' in input ? 'media' : 'dataset';
  terminal.result({ out, count, kind }, [
    `Wrote ${formatCount(count, 'sample')} to ${out}${kind === 'media' ? ': media alone, with no data' : ''}`,
  ]);
}
