// What a file is and what it holds, from its headers and its first sample.
import { InputError } from '../../core/errors.js';
import { isRing, pairCounts } from '../../core/geometry.js';
import type { Domain, Rig } from '../../core/types.js';
import type { Catalog, FileFormat } from '../arrays/stored.js';
import { holdsAuthorsData, isAuthorsMedia } from '../authors/read.js';
import type { ByteSource } from '../bytes/source.js';
import { formatVersion } from '../formats/open.js';
import { VERSION_NAME } from '../limits.js';
import type { Provenance } from '../write/records.js';
import { parseAxes } from './axes.js';
import { concatenate } from './concatenate.js';
import { type Opener, toReading } from './dataset.js';
import { bringsData } from './group.js';
import { mediaOf, partsOf, withCatalogs } from './open.js';
import type { Reading, ReadOptions } from './options.js';
import { describeUnread } from './select.js';

export interface FileDescription {
  name: string;
  bytes: number;
  format: FileFormat | 'authors';
  kind: 'dataset' | 'media' | 'unknown';
  /** In files that equiscatter wrote. */
  formatVersion?: number;
  provenance?: Provenance;
  arrays: { name: string; type: string; shape: number[] }[];
  /** Entries that hold no numbers. */
  others: string[];
  count?: number;
  /** The side of the media, if there are any. */
  size?: number;
  domain?: Domain;
  frequencies?: number[];
  sources?: number;
  receivers?: number;
  /** For a ring; Infinity for far-field data. */
  radius?: number;
  rig?: Rig;
  /** Why the kind is unknown, with the option that would settle it. */
  problem?: string;
}

type Interpretation = Pick<FileDescription, 'kind'> & Partial<FileDescription>;

/** Failures that an option might mend. A damaged file is still an error. */
const UNCLEAR = ['ambiguous-file', 'bad-shape', 'not-found'];

function asDataset(catalogs: Catalog[], options: Reading): Interpretation {
  const dataset = concatenate(partsOf(catalogs, options), () => {});
  const { measurement, medium } = dataset.read(0);
  return {
    kind: 'dataset',
    count: dataset.count,
    size: medium?.size,
    frequencies: measurement.frequencies,
    ...pairCounts(measurement),
    ...(isRing(measurement)
      ? { radius: measurement.radius, domain: medium?.domain }
      : { rig: measurement.rig, domain: measurement.rig.domain ?? medium?.domain }),
  };
}

function asMedia(catalogs: Catalog[], options: Reading): Interpretation {
  const { count, size, read } = mediaOf(catalogs, options);
  return { kind: 'media', count, size, domain: read(0).domain };
}

function interpret(catalogs: Catalog[], options: Reading): Interpretation {
  // `variable` may name media, so it does not decide what the file is.
  const { data, medium } = parseAxes(options);
  const onlyData = catalogs.length > 1 || bringsData(catalogs[0], {}) || (data && !medium);
  const readings = onlyData
    ? [asDataset]
    : options.frequencies || options.rig
      ? [asDataset, asMedia]
      : [asMedia, asDataset];
  let problem: string | undefined;
  for (const reading of readings) {
    try {
      return reading(catalogs, options);
    } catch (error) {
      if (!(error instanceof InputError && UNCLEAR.includes(error.code))) throw error;
      problem ??= error.message;
    }
  }
  return { kind: 'unknown', problem };
}

function provenanceOf({ texts }: Catalog): Provenance | undefined {
  const text = texts.get('provenance')?.();
  try {
    const parsed = text && JSON.parse(text);
    return typeof parsed === 'object' && parsed ? parsed : undefined;
  } catch {
    return undefined;
  }
}

export async function descriptionFrom<File>(
  sources: ByteSource[],
  given: ReadOptions<File>,
  open: Opener<File>,
): Promise<FileDescription> {
  const options = { ...toReading(given, open), forDescription: true };
  return withCatalogs(sources, options, (catalogs, release) => {
    const main = catalogs.find((catalog) => bringsData(catalog, {})) ?? catalogs[0];
    const description: FileDescription = {
      name: catalogs.map(({ name }) => name).join(' + '),
      bytes: sources.reduce((total, { size }) => total + size, 0),
      format: holdsAuthorsData(main) || isAuthorsMedia(main) ? 'authors' : main.format,
      formatVersion: formatVersion(main),
      provenance: provenanceOf(main),
      arrays: catalogs
        .flatMap(({ arrays }) => arrays)
        .filter(({ name }) => name !== VERSION_NAME)
        .map(({ name, type, shape }) => ({ name, type, shape })),
      others: catalogs.flatMap(({ others }) => others.map(describeUnread)),
      ...interpret(catalogs, options),
    };
    release();
    return description;
  });
}
