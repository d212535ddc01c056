// Reading by path. Files stay open and are read a sample at a time.
import type { Shots } from '../../core/shots.js';
import type { Dataset, Medium } from '../../core/types.js';
import { type ByteSource, type FileInput, patternSource } from '../../io/bytes/source.js';
import type { FileDescription, Media, ReadOptions } from '../../io/index.js';
import { type StoredAnswers, answersFrom } from '../../io/read/answers.js';
import { datasetFrom, oneMediumFrom, toReading } from '../../io/read/dataset.js';
import { descriptionFrom } from '../../io/read/describe.js';
import { sourceOf } from '../../io/read/index.js';
import { mediaFrom, withCatalogs } from '../../io/read/open.js';
import type { Reading } from '../../io/read/options.js';
import { shotsFrom } from '../../io/read/shots.js';
import { inputFiles, namesMany } from './paths.js';
import { openBriefly, openSource, type FileSource } from './store.js';

export type PathOptions = ReadOptions<string | FileInput>;

/** Opens the files at `paths` for `use`, and closes them when its result closes or it fails. */
async function withSources<T extends { close(): void }>(
  paths: readonly string[],
  use: (sources: ByteSource[], open: (file: string | FileInput) => ByteSource) => Promise<T>,
): Promise<T> {
  const sources: FileSource[] = [];
  const release = (): void => sources.forEach((source) => source.close());
  function open(file: string | FileInput): ByteSource {
    if (typeof file !== 'string') return sourceOf(file);
    if (namesMany(file)) return patternSource(file, inputFiles(file).map(openBriefly));
    return sources[sources.push(openSource(file)) - 1];
  }
  try {
    const files = paths.flatMap((path) => (namesMany(path) ? path : inputFiles(path)));
    const opened = await use(files.map(open), open);
    return {
      ...opened,
      close() {
        opened.close();
        release();
      },
    };
  } catch (error) {
    release();
    throw error;
  }
}

/** Opens files, patterns of files or folders in the authors' layout, as one dataset in the order given. */
export function openDataset(
  paths: string | readonly string[],
  options: PathOptions = {},
): Promise<Dataset> {
  return withSources([paths].flat(), (sources, open) => datasetFrom(sources, options, open));
}

/** Opens the media of a dataset or reconstruction, an array, a text grid or a PNG. */
export function openMedia(path: string, options: PathOptions = {}): Promise<Media> {
  return withSources([path], (sources, open) => mediaFrom(sources, toReading(options, open)));
}

/** The same for several files in a row, with what is stored beside each medium. */
export function openAnswers(
  paths: readonly string[],
  options: PathOptions,
): Promise<StoredAnswers> {
  return withSources(paths, (sources, open) => answersFrom(sources, toReading(options, open)));
}

/** The text that says how a file, or a folder in the authors' layout, was made. No sample is read. */
export async function readProvenance(path: string): Promise<string | undefined> {
  const { text, close } = await withSources([path], (sources) =>
    withCatalogs(sources, { onWarning() {} }, (catalogs, release) => ({
      text: catalogs.at(-1)!.texts.get('provenance')?.(),
      close: release,
    })),
  );
  close();
  return text;
}

/** The medium of a file that must hold exactly one. */
export async function openOneMedium(path: string, options: Reading): Promise<Medium> {
  const source = openSource(path);
  try {
    return await oneMediumFrom(source, options);
  } finally {
    source.close();
  }
}

/** Some of the time traces in the files, if the options name a time axis. */
export async function openShots(
  paths: readonly string[],
  options: PathOptions,
): Promise<Shots | undefined> {
  const { shots, close } = await withSources(paths, async (sources, open) => ({
    shots: await shotsFrom(sources, options, open),
    close() {},
  }));
  close();
  return shots;
}

/** Says what a file, a set of files or a folder in the authors' layout holds. */
export async function describePath(
  paths: string | readonly string[],
  options: PathOptions = {},
): Promise<FileDescription> {
  const { description, close } = await withSources([paths].flat(), async (sources, open) => ({
    description: await descriptionFrom(sources, options, open),
    close() {},
  }));
  close();
  return description;
}
