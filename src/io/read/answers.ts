// Reconstructions, or other media, out of several files in a row, with all that was stored beside them.
import { InputError } from '../../core/errors.js';
import { MAPS } from '../../core/maps.js';
import type { Medium } from '../../core/types.js';
import { sampleReader } from '../arrays/samples.js';
import type { Catalog } from '../arrays/stored.js';
import type { ByteSource } from '../bytes/source.js';
import { formatVersion } from '../formats/open.js';
import { neighboursOf } from './neighbours.js';
import { mediaOf, mediaReadingOf, warnOfUnusedContrast, withCatalogs } from './open.js';
import type { Reading, ReadOptions } from './options.js';

export interface StoredAnswer {
  medium: Medium;
  /** By the names that they have in the file. */
  extra: Record<string, Float32Array>;
  /** The numbers that all samples of the file share, by their names in it. */
  constants: Record<string, number>;
}

export interface StoredAnswers {
  readonly count: number;
  read(index: number): StoredAnswer;
  close(): void;
}

const MEDIUM_ARRAYS = [...Object.values(MAPS).map(({ stored }) => stored), 'x', 'y'];

function answersIn(catalog: Catalog, options: Reading) {
  const { count, size, read } = mediaOf([catalog], options);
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
  const names = extras.map(([name]) => name).sort();
  return {
    count,
    contents: `size ${size}${names.length > 0 ? ` with ${names.join(', ')}` : ''}`,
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
    const odd = parts.findIndex(({ contents }) => contents !== parts[0].contents);
    if (odd > 0) {
      throw new InputError(
        'bad-shape',
        `${catalogs[0].name} (${parts[0].contents}) and ${catalogs[odd].name} (${parts[odd].contents}) cannot be joined.`,
      );
    }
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
