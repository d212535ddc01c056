// Datasets and media out of byte sources of any format.
import { InputError, type Warning } from '../../core/errors.js';
import { warn } from '../../core/task.js';
import type { RigMeasurement, Sample } from '../../core/types.js';
import { optionName } from '../../core/wording.js';
import { withRig } from '../../measurement/given-rig.js';
import type { Catalog } from '../arrays/stored.js';
import {
  authorsMedia,
  holdsAuthorsData,
  isAuthorsMedia,
  readAuthorsPart,
} from '../authors/read.js';
import type { ByteSource } from '../bytes/source.js';
import { openCatalog } from '../formats/open.js';
import { openPattern } from '../parts/files.js';
import { assembled, isInParts } from '../parts/index.js';
import { axesOf } from '../parts/pattern.js';
import { groupCatalogs } from './group.js';
import { scaleOf } from './levels.js';
import { readPart, type Part } from './measurements.js';
import { chooseMedia, mediaReader, type MediaReader } from './media.js';
import { checkNumbering } from './numbering.js';
import { checkReadOptions, type Reading, type ReadOptions, refuseOptions } from './options.js';
import { bestMatches } from './select.js';
import { isUneven, sampleViews } from './uneven.js';

/** Lists the files for `use`, which owns them through `release` unless it throws. */
export async function withCatalogs<T>(
  sources: ByteSource[],
  options: Reading,
  use: (catalogs: Catalog[], release: () => void) => T | Promise<T>,
): Promise<T> {
  if (sources.length === 0) throw new InputError('bad-option', 'Give at least one file to read.');
  const catalogs: Catalog[] = [];
  const release = (): void => catalogs.splice(0).forEach((catalog) => catalog.close?.());
  try {
    for (const source of sources)
      catalogs.push(await (source.files ? openPattern : openCatalog)(source, options));
    return await use([...catalogs], release);
  } catch (error) {
    release();
    throw error;
  }
}

function fresnelPart({ name, arrays }: Catalog, own: RigMeasurement, options: Reading): Part {
  const fixed = [
    'variable',
    'axes',
    'timeConvention',
    'frequencies',
    'radius',
    'sampleRate',
    'gate',
    'total',
    'empty',
    'emptyVariable',
  ] as const;
  refuseOptions(options, fixed, `${name} is an Institut Fresnel file`);
  if (arrays.length)
    throw new InputError(
      'unsupported',
      `${name}: an Institut Fresnel file takes no media beside it.`,
    );
  const measurement = withRig(name, own, options.rig);
  return {
    name,
    count: 1,
    acquisition: measurement,
    read: () => ({ measurement: structuredClone(measurement) }),
  };
}

/** For many files or samples, of which the same would be said again and again. */
function warningOnce(options: Reading): Reading {
  const said = new Set<string>();
  function onWarning(warning: Warning): void {
    const kind = warning.message.replace(/^.*?: /, '');
    if (!said.has(kind)) warn(options, warning);
    said.add(kind);
  }
  return { ...options, onWarning };
}

/** Each sample of such a file has settings of its own. */
function unevenPart(catalog: Catalog, given: Reading): Part {
  const { count, viewOf } = sampleViews(catalog);
  const options = warningOnce(given);
  const read = (index: number): Sample =>
    readPart({ ...viewOf(index), name: `${catalog.name} (sample ${index})` }, options).read(0);
  return { ...readPart(viewOf(0), options), count, read };
}

function partOf(catalog: Catalog, options: Reading): Part {
  const { name, measurement, members } = catalog;
  if (!members && isUneven(catalog)) return unevenPart(catalog, options);
  if (members && (measurement || holdsAuthorsData(catalog)))
    throw new InputError(
      'unsupported',
      `${name}: each of these files is a whole measurement, so list them by name.`,
    );
  if (measurement) return fresnelPart(catalog, measurement, options);
  if (isInParts(catalog, options)) {
    const [whole, reading] = assembled(catalog, options);
    return readPart(whole, reading, scaleOf(catalog, options));
  }
  if (!holdsAuthorsData(catalog)) return readPart(catalog, options, scaleOf(catalog, options));
  refuseOptions(options, ['rig', 'sampleRate', 'gate'], `${name} is in the authors' layout`);
  return readAuthorsPart(catalog, options);
}

/** A file for each sample is read by itself, so that it keeps its own settings. */
function samplesOf(catalog: Catalog, options: Reading): Part[] {
  const { members } = catalog;
  if (!members || String(axesOf(members[0].labels)) !== 'sample' || members.length === 1)
    return [partOf(catalog, options)];
  const reading = warningOnce(options);
  return members
    .toSorted((a, b) => a.labels.sample! - b.labels.sample!)
    .map((member) => partOf({ ...member.catalog, members: [member] }, reading));
}

/** The empty measurement is not among the arrays that could be the data. */
function withoutEmpty(catalog: Catalog, { variable, empty, emptyVariable }: Reading): Catalog {
  if (variable || empty || !emptyVariable) return catalog;
  const named = bestMatches(catalog.arrays, emptyVariable);
  return {
    ...catalog,
    arrays: catalog.arrays.filter((array) => !named.includes(array)),
    members: catalog.members?.map((member) => ({
      ...member,
      catalog: withoutEmpty(member.catalog, { emptyVariable }),
    })),
  };
}

/** One list of parts for each file of data, with the files beside it, or for each pattern. */
export function partsByFile(catalogs: Catalog[], given: Reading): [Catalog, Part[]][] {
  const options = { ...given, band: {} };
  return groupCatalogs(catalogs, options).map((catalog) => {
    const parts = samplesOf(withoutEmpty(catalog, options), options);
    checkNumbering(catalog.name, parts, options);
    return [catalog, parts];
  });
}

export const partsOf = (catalogs: Catalog[], options: Reading): Part[] =>
  partsByFile(catalogs, options).flatMap(([, parts]) => parts);

export function mediaOf(catalogs: Catalog[], options: Reading): MediaReader {
  const [catalog, ...others] = groupCatalogs(catalogs, {});
  if (others.length || catalog.members)
    throw new InputError('bad-option', 'Media are read from one file at a time.');
  if (isUneven(catalog)) {
    const { count, viewOf } = sampleViews(catalog);
    const readerOf = (index: number): MediaReader => mediaOf([viewOf(index)], options);
    return { count, size: readerOf(0).size, read: (index) => readerOf(index).read(0) };
  }
  const alone = !options.axes && isAuthorsMedia(catalog);
  const theirs = (alone || holdsAuthorsData(catalog)) && authorsMedia(catalog);
  if (!theirs) return mediaReader(catalog, chooseMedia(catalog, options), options);
  if (alone && !catalog.texts.has('provenance')) {
    const message = `${catalog.name}: reading each row of "eta" as a grid [x, y], as the method's authors store it.`;
    warn(options, { code: 'authors-layout', message });
  }
  return theirs;
}

export function warnOfUnusedContrast(catalogs: Catalog[], options: Reading): void {
  const hasPicture = catalogs.some(({ format }) => format === 'png' || format === 'tiff');
  if (options.contrast === undefined || hasPicture) return;
  const message = `${catalogs[0].name} is not a PNG or TIFF, so ${optionName('contrast')} does not scale it.`;
  warn(options, { code: 'unused-option', message });
}

/** Refuses the options that describe data. */
export function mediaReadingOf(sources: ByteSource[], given: ReadOptions<unknown>): Reading {
  checkReadOptions(given);
  const options = { ...given, forMedia: true } as Reading;
  refuseOptions(
    options,
    [
      'select',
      'total',
      'empty',
      'emptyVariable',
      'known',
      'calibrate',
      'tolerance',
      'sampleRate',
      'gate',
      'delay',
    ],
    `${sources[0]?.name} is read for its media alone`,
  );
  return options;
}
