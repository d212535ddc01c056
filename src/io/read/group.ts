// Which files belong together: data may come with their media or settings in other files.
import { InputError } from '../../core/errors.js';
import type { Catalog } from '../arrays/stored.js';
import { checkSameRun, holdsAuthorsData } from '../authors/read.js';
import { isInParts } from '../parts/index.js';
import { holdsData } from './data-array.js';
import { FREQUENCY_NAMES, OPTIONAL_NAMES } from './names.js';
import type { Reading } from './options.js';
import { leafOf, unclear } from './select.js';

const KNOWN_NAMES = ['eta', 'x', 'y', ...FREQUENCY_NAMES, ...OPTIONAL_NAMES];

export function bringsData(catalog: Catalog, options: Reading): boolean {
  return (
    !!catalog.measurement ||
    isInParts(catalog, options) ||
    holdsAuthorsData(catalog) ||
    holdsData(catalog, options)
  );
}

/** A file that comes beside the data must add something. Its only grid is taken as the media. */
function asCompanion(catalog: Catalog, { variable }: Reading): Catalog {
  const entries = [...catalog.arrays, ...catalog.others].map(({ name }) => name);
  const known = [...entries, ...catalog.texts.keys()].some((name) =>
    KNOWN_NAMES.includes(leafOf(name)),
  );
  if (variable?.includes(',') || known) return catalog;
  const [array, ...others] = catalog.arrays;
  if (array?.shape.length >= 2 && others.length === 0) {
    return { ...catalog, arrays: [{ ...array, name: 'eta', givenName: array.name }] };
  }
  const remedy = 'to name the data and the media, as in "data,eta"';
  throw unclear(catalog, 'it adds neither data nor media to the other files', ['variable', remedy]);
}

function merge(catalogs: Catalog[], options: Reading): Catalog {
  if (catalogs.length === 1) return catalogs[0];
  checkSameRun(catalogs, options);
  const main = catalogs.find((catalog) => bringsData(catalog, options));
  const members = catalogs.map((catalog) =>
    main && catalog !== main ? asCompanion(catalog, options) : catalog,
  );
  return {
    ...(main ?? catalogs[0]),
    name: catalogs.map(({ name }) => name).join(' + '),
    arrays: members.flatMap(({ arrays }) => arrays),
    texts: new Map(members.flatMap(({ texts }) => [...texts])),
    others: members.flatMap(({ others }) => others),
  };
}

/** One catalog for each file of data, with the files that are listed next to it merged in. */
export function groupCatalogs(catalogs: Catalog[], options: Reading): Catalog[] {
  const withData = catalogs.map((catalog) => bringsData(catalog, options));
  const count = withData.filter(Boolean).length;
  if (count < 2) return [merge(catalogs, options)];
  const length = catalogs.length / count;
  const starts = Array.from({ length: count }, (_, i) => i * length);
  if (
    Number.isInteger(length) &&
    starts.every((at) => withData.slice(at, at + length).includes(true))
  ) {
    return starts.map((at) => merge(catalogs.slice(at, at + length), options));
  }
  throw new InputError(
    'ambiguous-file',
    `${catalogs[withData.indexOf(false)].name} has no scattering data, and it is not clear which of the other files it goes with. List each file of data next to its media.`,
  );
}
