// Datasets and media out of byte sources of any format.
import { InputError } from '../../core/errors.js';
import { warn } from '../../core/task.js';
import type { Dataset } from '../../core/types.js';
import { optionName } from '../../core/wording.js';
import type { Catalog } from '../arrays/stored.js';
import {
  authorsMedia,
  holdsAuthorsData,
  isAuthorsMedia,
  readAuthorsPart,
} from '../authors/read.js';
import type { ByteSource } from '../bytes/source.js';
import { openCatalog } from '../formats/open.js';
import { concatenate } from './concatenate.js';
import { groupCatalogs } from './group.js';
import { readPart, type Part } from './measurements.js';
import { chooseMedia, mediaReader, type Media, type MediaReader } from './media.js';
import { checkReadOptions, refuseOptions, type ReadOptions } from './options.js';

/** Lists the files for `use`, which owns them through `release` unless it throws. */
export async function withCatalogs<T>(
  sources: ByteSource[],
  options: ReadOptions,
  use: (catalogs: Catalog[], release: () => void) => T,
): Promise<T> {
  checkReadOptions(options);
  if (sources.length === 0) throw new InputError('bad-option', 'Give at least one file to read.');
  const catalogs: Catalog[] = [];
  const release = (): void => catalogs.splice(0).forEach((catalog) => catalog.close?.());
  try {
    for (const source of sources) catalogs.push(await openCatalog(source, options));
    return use([...catalogs], release);
  } catch (error) {
    release();
    throw error;
  }
}

function partOf(catalog: Catalog, options: ReadOptions): Part {
  const { name, measurement } = catalog;
  if (!measurement)
    return (holdsAuthorsData(catalog) ? readAuthorsPart : readPart)(catalog, options);
  const fixed = ['variable', 'axes', 'timeConvention', 'frequencies', 'radius'] as const;
  refuseOptions(options, fixed, `${name} is an Institut Fresnel file`);
  if (catalog.arrays.length) {
    throw new InputError(
      'unsupported',
      `${name}: an Institut Fresnel file takes no media beside it.`,
    );
  }
  const read = () => ({ measurement: structuredClone(measurement) });
  return { name, count: 1, acquisition: measurement, read };
}

export function datasetOf(catalogs: Catalog[], options: ReadOptions, release: () => void): Dataset {
  const parts = groupCatalogs(catalogs, options).map((catalog) => partOf(catalog, options));
  return concatenate(parts, release);
}

export function mediaOf(catalogs: Catalog[], options: ReadOptions): MediaReader {
  const [catalog, ...others] = groupCatalogs(catalogs, {});
  if (others.length) throw new InputError('bad-option', 'Media are read from one file at a time.');
  const alone = !options.axes && isAuthorsMedia(catalog);
  const theirs = (alone || holdsAuthorsData(catalog)) && authorsMedia(catalog);
  if (!theirs) return mediaReader(catalog, chooseMedia(catalog, options), options);
  if (alone && !catalog.texts.has('provenance')) {
    const message = `${catalog.name}: reading each row of "eta" as a grid [x, y], as the method's authors store it.`;
    warn(options, { code: 'authors-layout', message });
  }
  return theirs;
}

function warnOfUnusedContrast(catalogs: Catalog[], options: ReadOptions): void {
  if (options.contrast === undefined || catalogs.some(({ format }) => format === 'png')) return;
  const message = `${catalogs[0].name} is not a PNG, so ${optionName('contrast')} does not scale it.`;
  warn(options, { code: 'unused-option', message });
}

export function datasetFrom(sources: ByteSource[], options: ReadOptions): Promise<Dataset> {
  return withCatalogs(sources, options, (catalogs, release) => {
    warnOfUnusedContrast(catalogs, options);
    return datasetOf(catalogs, options, release);
  });
}

export function mediaFrom(sources: ByteSource[], options: ReadOptions): Promise<Media> {
  return withCatalogs(sources, options, (catalogs, release) => {
    warnOfUnusedContrast(catalogs, options);
    const { count, read } = mediaOf(catalogs, options);
    let open = true;
    return {
      count,
      read(index) {
        if (!open) throw new InputError('bad-option', `${catalogs[0].name} has been closed.`);
        return read(index);
      },
      close() {
        open = false;
        release();
      },
    };
  });
}
