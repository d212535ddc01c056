// Datasets and media out of byte sources of any format.
import { InputError } from '../../core/errors.js';
import type { Dataset } from '../../core/types.js';
import type { ByteSource } from '../bytes/source.js';
import { openCatalog } from '../formats/open.js';
import { concatenate } from './concatenate.js';
import { readPart } from './measurements.js';
import { chooseMedia, mediaReader, type Media } from './media.js';
import { checkReadOptions, type ReadOptions } from './options.js';

async function catalogOf(source: ByteSource) {
  const catalog = await openCatalog(source);
  if (catalog) return catalog;
  throw new InputError('unsupported', `${source.name} is not HDF5, .npy, .npz or .mat.`);
}

export async function datasetFrom(sources: ByteSource[], options: ReadOptions): Promise<Dataset> {
  checkReadOptions(options);
  const catalogs = await Promise.all(sources.map(catalogOf));
  const parts = catalogs.map((catalog) => readPart(catalog, options));
  return concatenate(parts, () => catalogs.forEach((catalog) => catalog.close?.()));
}

export async function mediaFrom(source: ByteSource, options: ReadOptions): Promise<Media> {
  checkReadOptions(options);
  const catalog = await catalogOf(source);
  const { count, read } = mediaReader(catalog, chooseMedia(catalog, options), options);
  return { count, read, close: () => catalog.close?.() };
}
