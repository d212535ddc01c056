// Reconstructions, or other media, out of several files in a row, with all that was stored beside them.
import { MAPS } from '../../core/maps.js';
import type { Medium } from '../../core/types.js';
import { sampleReader } from '../arrays/samples.js';
import type { Catalog } from '../arrays/stored.js';
import type { ByteSource } from '../bytes/source.js';
import { formatVersion } from '../formats/open.js';
import { neighboursOf } from './neighbours.js';
import { mediaOf, mediaReadingOf, warnOfUnusedContrast, withCatalogs } from './open.js';
import type { Reading, ReadOptions } from './options.js';
import { isUneven, sampleViews } from './uneven.js';

export interface StoredAnswer {
  medium: Medium;
  /** By the names that they have in the file. */
  extra: Record<string, Float32Array>;
  /** Its settings, such as the pitch of slices, by their names in the file. */
  constants: Record<string, number>;
}

export interface StoredAnswers {
  readonly count: number;
  read(index: number): StoredAnswer;
  close(): void;
}

const MEDIUM_ARRAYS = [...Object.values(MAPS).map(({ stored }) => stored), 'x', 'y'];

function answersIn(catalog: Catalog, options: Reading): Omit<StoredAnswers, 'close'> {
  if (isUneven(catalog)) {
    const { count, viewOf } = sampleViews(catalog);
    return { count, read: (index) => answersIn(viewOf(index), options).read(0) };
  }
  const { count, read } = mediaOf([catalog], options);
  // Only in our own files is it known what the other arrays mean.
  const ours = formatVersion(catalog) !== undefined && !options.variable;
  const extras = catalog.arrays
    .filter(({ name, type }) => ours && type === 'float32' && !MEDIUM_ARRAYS.includes(name))
    .map((array) => {
      const axes = array.shape.slice(1).map((_, axis) => `axis ${axis}`);
      return [array.name, sampleReader(catalog, array, ['sample', ...axes], axes)] as const;
    });
  // A dielectric has a frequency of its own.
  const shared = ours
    ? ['slice_pitch', ...(read(0).referenceFrequency ? [] : ['reference_frequency'])]
    : [];
  const near = neighboursOf(catalog, 'eta');
  const constants = Object.fromEntries(
    shared.map((name) => [name, near.scalar([name])]).filter(([, value]) => value),
  );
  return {
    count,
    read: (index: number): StoredAnswer => ({
      medium: read(index),
      constants,
      extra: Object.fromEntries(extras.map(([name, reader]) => [name, reader.read(index)])),
    }),
  };
}

export async function answersFrom(
  sources: ByteSource[],
  given: ReadOptions<unknown>,
): Promise<StoredAnswers> {
  const options = mediaReadingOf(sources, given);
  return withCatalogs(sources, options, (catalogs, close) => {
    warnOfUnusedContrast(catalogs, options);
    const parts = catalogs.map((catalog) => answersIn(catalog, options));
    return {
      count: parts.reduce((total, { count }) => total + count, 0),
      read(index) {
        let part = 0;
        while (index >= parts[part].count) index -= parts[part++].count;
        return parts[part].read(index);
      },
      close,
    };
  });
}
