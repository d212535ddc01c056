// Reconstructions, or other media, out of several files in a row, with all that was stored beside them.
import { MAPS } from '../../core/maps.js';
import type { Medium } from '../../core/types.js';
import { sampleReader } from '../arrays/samples.js';
import type { Catalog } from '../arrays/stored.js';
import type { ByteSource } from '../bytes/source.js';
import { formatVersion } from '../formats/open.js';
import { holdsEchoes } from './media.js';
import { neighboursOf } from './neighbours.js';
import { mediaOf, mediaReadingOf, warnOfUnusedContrast, withCatalogs } from './open.js';
import type { Reading, ReadOptions } from './options.js';
import { readDomain, readUnit } from './rig.js';
import { isUneven, sampleViews } from './uneven.js';

export interface StoredAnswer {
  medium: Medium;
  /** By the names that they have in the file, made plain if need be. */
  extra: Record<string, Float32Array>;
  /** Its settings, such as the pitch of slices, by their names in the file. */
  constants: Record<string, number>;
  /** The heights of all slices, if it is a slice of a volume. */
  z?: ArrayLike<number>;
}

export interface StoredAnswers {
  readonly count: number;
  read(index: number): StoredAnswer;
  close(): void;
}

const MEDIUM_ARRAYS = [...Object.values(MAPS).map(({ stored }) => stored), 'x', 'y'];

const BATH_NAMES = [
  'speed',
  ...['permittivity', 'conductivity', 'attenuation'].map((name) => `background_${name}`),
];

/** A name that can stand in any format and in a file's name, and is not yet `taken` in either letter case. */
function plainName(stored: string, taken: Set<string>): string {
  const plain = stored
    .replace(/\W+/g, '_')
    .replace(/^(?![a-z])/i, 'x')
    .slice(0, 60);
  let name = plain;
  for (let n = 2; taken.has(name.toLowerCase()); n++) name = `${plain}_${n}`;
  taken.add(name.toLowerCase());
  return name;
}

function answersIn(catalog: Catalog, options: Reading): Omit<StoredAnswers, 'close'> {
  if (isUneven(catalog)) {
    const { count, viewOf } = sampleViews(catalog);
    return { count, read: (index) => answersIn(viewOf(index), options).read(0) };
  }
  const ofEchoes = holdsEchoes(catalog) && !options.variable;
  const media = mediaOf([catalog], ofEchoes ? { ...options, variable: 'echo' } : options);
  const { count } = media;
  function read(index: number): Medium {
    const medium = media.read(index);
    return ofEchoes ? { ...medium, eta: medium.eta.map(() => 0) } : medium;
  }
  // Only in our own files is it known what the other arrays mean.
  const ours = formatVersion(catalog) !== undefined && !options.variable;
  const taken = new Set(MEDIUM_ARRAYS);
  const extras = catalog.arrays
    .filter(({ name, type }) => ours && type === 'float32' && !MEDIUM_ARRAYS.includes(name))
    .map((array) => {
      const axes = array.shape.slice(1).map((_, axis) => `axis ${axis}`);
      return [
        plainName(array.name, taken),
        sampleReader(catalog, array, ['sample', ...axes], axes),
      ] as const;
    });
  const near = neighboursOf(catalog, 'eta');
  // A dataset's media lie in the domain of its rig, whose lengths are in the file's unit.
  const domain = readDomain(near);
  const pitch = near.scalar(['slice_pitch']);
  const hasData = catalog.arrays.some(({ name }) => name === 'data');
  // A dielectric has a frequency of its own.
  const frequency = ours && !read(0).referenceFrequency && near.scalar(['reference_frequency']);
  const bath = BATH_NAMES.map((name) => [name, ours && !hasData && near.scalar([name])]);
  const constants = {
    ...Object.fromEntries(bath.filter(([, value]) => value)),
    ...(pitch && { slice_pitch: pitch / (readUnit(near) ?? 1) }),
    ...(frequency && { reference_frequency: frequency }),
  };
  const z = ours && near.array(['z'])?.type === 'float64' ? near.vector(['z']) : undefined;
  return {
    count,
    read: (index: number): StoredAnswer => ({
      medium: { ...(domain && { domain }), ...read(index) },
      constants,
      ...(z && { z }),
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
