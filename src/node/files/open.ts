// Reading by path. Files stay open and are read a sample at a time.
import { InputError } from '../../core/errors.js';
import type { Dataset, Medium } from '../../core/types.js';
import type { ByteSource } from '../../io/bytes/source.js';
import type { FileDescription, Media, ReadOptions } from '../../io/index.js';
import { descriptionFrom } from '../../io/read/describe.js';
import { datasetFrom, mediaFrom } from '../../io/read/open.js';
import { inputFiles } from './paths.js';
import { openSource, type FileSource } from './store.js';

/** Opens the files at `paths` for `use`, and closes them when its result closes or it fails. */
async function withSources<T extends { close(): void }>(
  paths: readonly string[],
  use: (sources: ByteSource[]) => Promise<T>,
): Promise<T> {
  const sources: FileSource[] = [];
  const release = (): void => sources.forEach((source) => source.close());
  try {
    for (const file of paths.flatMap(inputFiles)) sources.push(openSource(file));
    const opened = await use(sources);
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

/** Opens files, or folders in the authors' layout, as one dataset in the order given. */
export function openDataset(
  paths: string | readonly string[],
  options: ReadOptions = {},
): Promise<Dataset> {
  return withSources([paths].flat(), (sources) => datasetFrom(sources, options));
}

/** Opens the media of a dataset or reconstruction, an array, a text grid or a PNG. */
export function openMedia(path: string, options: ReadOptions = {}): Promise<Media> {
  return withSources([path], (sources) => mediaFrom(sources, options));
}

/** The medium of a file that must hold exactly one. */
export async function openOneMedium(path: string, { onWarning }: ReadOptions): Promise<Medium> {
  const media = await openMedia(path, { onWarning });
  try {
    if (media.count === 1) return media.read(0);
    throw new InputError('bad-shape', `${path} holds ${media.count} media, where one is needed.`, {
      path,
    });
  } finally {
    media.close();
  }
}

/** Says what a file, a set of files or a folder in the authors' layout holds. */
export async function describePath(
  paths: string | readonly string[],
  options: ReadOptions = {},
): Promise<FileDescription> {
  const { description, close } = await withSources([paths].flat(), async (sources) => ({
    description: await descriptionFrom(sources, options),
    close() {},
  }));
  close();
  return description;
}
