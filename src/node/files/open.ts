// Reading by path. Files stay open and are read a sample at a time.
import type { Shots } from '../../core/shots.js';
import type { Dataset, Medium } from '../../core/types.js';
import { type ByteSource, type FileInput, patternSource } from '../../io/bytes/source.js';
import type { FileDescription, Media, ReadOptions } from '../../io/index.js';
import { type StoredAnswers, answersFrom } from '../../io/read/answers.js';
import { datasetFrom, oneMediumFrom, toReading } from '../../io/read/dataset.js';
import { descriptionFrom } from '../../io/read/describe.js';
import { sourceOf } from '../../io/read/index.js';
import { mediaFrom } from '../../io/read/media-list.js';
import { withCatalogs } from '../../io/read/open.js';
import type { Reading } from '../../io/read/options.js';
import { shotsFrom } from '../../io/read/shots.js';
import { mediaFiles } from './media-files.js';
import { inputFiles, namesMany } from './paths.js';
import { openBriefly, openSource, scratchFile } from './store.js';

export type PathOptions = ReadOptions<string | FileInput>;

/** More files than this share one scratch, and hold no descriptor between reads. */
const MANY_FILES = 100;

/** Opens the files at `paths` for `use`, and closes them when its result closes or it fails. */
async function withSources<T extends { close(): void }>(
  paths: readonly string[],
  use: (sources: ByteSource[], open: (file: string | FileInput) => ByteSource) => Promise<T>,
): Promise<T> {
  const scratch = scratchFile();
  const opened: { close(): void }[] = [scratch];
  const release = (): void => opened.forEach((source) => source.close());
  const oneOfMany = (path: string): ByteSource => ({
    ...openBriefly(path),
    createScratch: scratch.allocate,
    oneOfMany: true,
  });
  function open(file: string | FileInput): ByteSource {
    if (typeof file !== 'string') return sourceOf(file);
    if (namesMany(file)) {
      const files = inputFiles(file);
      return patternSource(file, files.map(files.length > MANY_FILES ? oneOfMany : openBriefly));
    }
    if (paths.length > MANY_FILES) return oneOfMany(file);
    const source = openSource(file);
    opened.push(source);
    return source;
  }
  try {
    const files = paths.flatMap((path) => (namesMany(path) ? path : inputFiles(path)));
    const result = await use(files.map(open), open);
    return {
      ...result,
      close() {
        result.close();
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

/** Opens the media of datasets, reconstructions, arrays, text grids or pictures. A folder or a pattern stands for its files. */
export async function openMedia(
  paths: string | readonly string[],
  options: PathOptions = {},
): Promise<Media> {
  const files = [paths].flat().flatMap((path) => mediaFiles(path, options));
  return withSources(files, (sources, open) => mediaFrom(sources, toReading(options, open)));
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
