import { digest } from '../../core/digest.js';
import { InputError } from '../../core/errors.js';
import { breathe } from '../../core/task.js';
import type { Dataset } from '../../core/types.js';
import { QUANTITIES } from '../../inverse/quantity.js';
import type { StoredAnswers } from '../../io/read/answers.js';
import { describePath, openAnswers, openDataset, type PathOptions } from '../../node/files/open.js';
import {
  answerOutput,
  datasetOutput,
  type DatasetWriterOptions,
} from '../../node/files/writers.js';
import { writeVolumes } from '../answers/volume.js';
import { isVolume } from '../footprint.js';
import { formatCount } from '../format.js';
import { firstSampleOf, makingOf } from '../making.js';
import { type CommonFlags, type ReadFlags, readOptionsOf } from '../options.js';
import { provenanceOf } from '../provenance.js';
import { arrangeShards, type JoinFlags } from '../shards.js';
import type { Terminal } from '../terminal.js';
import { type SampleNote, writeSamples, type Writing } from '../writing.js';

type Flags = ReadFlags &
  JoinFlags &
  CommonFlags &
  Pick<DatasetWriterOptions, 'layout'> & { out: string };

async function copy<Item>(
  terminal: Terminal,
  read: (index: number) => Item,
  writing: Pick<Writing<Item, SampleNote>, 'out' | 'count' | 'provenance' | 'open'>,
): Promise<void> {
  await writeSamples(terminal, {
    ...writing,
    copies: true,
    digestAt: (index) => digest(read(index)),
    async fill(append, notes) {
      while (notes.length < writing.count) {
        await breathe(terminal.signal);
        const item = read(notes.length);
        append(item, { sample: digest(item) });
        terminal.progress({ stage: 'convert', done: notes.length, total: writing.count });
      }
    },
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
  const { out, layout } = flags;
  const { paths, origin } = await arrangeShards(terminal, listed, { ...flags, whole: true });
  const { onWarning } = terminal.task;
  const reading = readOptionsOf(flags);
  if (isVolume(out)) {
    const answers = await openAnswers(paths, { ...reading, onWarning });
    const making = await makingOf(paths[0]);
    const quantity = QUANTITIES.find((name) => name === origin?.quantity);
    const options = { quantity, first: firstSampleOf(making) };
    const volumes = await writeVolumes(terminal, out, answers, options).finally(answers.close);
    const { count } = answers;
    return terminal.result({ out, count, kind: 'media', volumes }, [
      `Wrote ${formatCount(count, 'slice')} to ${volumes.join(', ')}`,
    ]);
  }
  const input = await openInput(paths, { ...reading, onWarning });
  const source = 'media' in input ? input.media : input.dataset;
  const { count } = source;
  const provenance = provenanceOf('convert', { inputs: paths, ...reading, origin });
  const writing = { out, count, provenance };
  try {
    if ('dataset' in input) {
      await copy(terminal, (index) => input.dataset.read(index), {
        ...writing,
        open: (path, options) => datasetOutput(path, { ...options, layout }),
      });
    } else if (layout === undefined || layout === 'equiscatter') {
      const read = (index: number) => {
        const { medium, extra, constants, z } = input.media.read(index);
        return { medium, extra: { ...extra, ...constants }, z };
      };
      await copy(terminal, read, { ...writing, open: answerOutput });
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
