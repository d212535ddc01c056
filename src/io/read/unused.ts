// Warns of what a file says about its geometry, but in a way that we do not use.
import { elementCount } from '../../core/arrays.js';
import { nodeCoordinates } from '../../core/geometry.js';
import { warn } from '../../core/task.js';
import { type Catalog, type StoredArray } from '../arrays/stored.js';
import { MAX_SETTING_NUMBERS } from '../limits.js';
import { CENTRE_NAMES, FREQUENCY_NAMES, OPTIONAL_NAMES } from './names.js';
import { readSmall, type Neighbours } from './neighbours.js';
import type { Reading } from './options.js';
import { describeUnread, leafOf } from './select.js';

const NODE_NAME =
  /^(.*[_.])?[xy]{1,2}(s|v|g|n|c|i|\d|[_.].*|vals?|values|axis|vec|pos|mesh|range)?$|coord|grid|nodes|^(extent|d[xy]|spacing|pixel_?size)$/;
const ELEMENT_NAME = /angle|theta|phi|source|receiver|antenna|^(src|rec|tx|rx)(s?$|_|pos)/;
/** Units under which values need no scaling. */
const PLAIN_UNIT =
  /^(1?|-|none|dimensionless|m|met(re|er)s?|hz|hertz|rad(ians?)?|m ?(\/s|s\^?-1))$/i;
/** Values may have passed through float32. */
const TOLERANCE = 1e-5;

export function warnUnused(catalog: Catalog, options: Reading, problem: string): void {
  warn(options, { code: 'unused-setting', message: `${catalog.name}: ${problem}.` });
}

function notUsed(entries: { name: string }[]): string {
  const names = entries.map(({ name }) => `"${name}"`).join(', ');
  return `${names} ${entries.length === 1 ? 'was' : 'were'} not used`;
}

/** Whether `array` only repeats `expected`, along one of its axes, or counts from 0 or 1. */
function repeats(catalog: Catalog, array: StoredArray, ...expected: ArrayLike<number>[]): boolean {
  if (elementCount(array.shape) > MAX_SETTING_NUMBERS) return false;
  const values = readSmall(catalog, array);
  const { length } = expected[0];
  const counting = [0, 1].map((first) => Array.from({ length }, (_, i) => first + i));
  return [...expected, ...counting].some((list) =>
    [1, length].some((stride) =>
      values.every((value, i) => {
        const wanted = list[Math.floor(i / stride) % length];
        return Math.abs(value - wanted) <= TOLERANCE * Math.max(1, Math.abs(wanted));
      }),
    ),
  );
}

function smallArraysNamed({ arrays }: Catalog, pattern: RegExp): StoredArray[] {
  return arrays.filter(
    ({ name, shape, complex }) => !complex && shape.length <= 2 && pattern.test(leafOf(name)),
  );
}

/** For media that were put on the unit square. */
export function warnOfUnusedNodes(
  near: Neighbours,
  media: StoredArray,
  size: number,
  options: Reading,
): void {
  const { catalog } = near;
  const { x } = nodeCoordinates(size);
  const describesUnitSquare = (array: StoredArray): boolean => {
    if (elementCount(array.shape) > 4) return repeats(catalog, array, x);
    const usual = [0.5, 1 / (size - 1), 1 / size];
    const isUsual = (value: number): boolean =>
      usual.some((wanted) => Math.abs(Math.abs(value) - wanted) <= TOLERANCE * wanted);
    return readSmall(catalog, array).every(isUsual);
  };
  const isSpacing = ({ name }: StoredArray): boolean =>
    /^(extent|d[xy]|spacing|pixel_?size|[xy]_?(range|lim))$/.test(leafOf(name));
  const unused = smallArraysNamed(catalog, NODE_NAME).filter(
    (array) =>
      array.name !== media.name &&
      (array.shape.some((extent) => Math.abs(extent - size) <= 1 && extent > 1) ||
        isSpacing(array)) &&
      !describesUnitSquare(array),
  );
  const unread = ['x', 'y'].flatMap((leaf) => near.obstacle([leaf]) ?? []);
  const problems = [
    ...(unused.length ? [notUsed(unused)] : []),
    ...unread.map((entry) => `${describeUnread(entry)} cannot be read`),
  ];
  if (problems.length === 0) return;
  const advice = `To place them, give the nodes as "x" and "y", each of ${size} numbers`;
  warnUnused(
    catalog,
    options,
    `${problems.join(', and ')}, so the media span −0.5 to 0.5. ${advice}`,
  );
}

/** For data that were taken as those of our ring. */
export function warnOfUnusedRig(catalog: Catalog, count: number, options: Reading): void {
  const turns = [2 * Math.PI, 360].map((turn) =>
    Array.from({ length: count }, (_, j) => (turn * j) / count),
  );
  const elements = smallArraysNamed(catalog, ELEMENT_NAME).filter(
    (array) => count > 1 && array.shape.includes(count) && !repeats(catalog, array, ...turns),
  );
  const texts = [...catalog.texts.keys()].map((name) => ({ name }));
  const settings = [...catalog.arrays, ...texts, ...catalog.others].filter(({ name }) =>
    ['speed', 'domain_side', ...CENTRE_NAMES].includes(leafOf(name)),
  );
  const unused = [...elements, ...settings];
  if (unused.length === 0) return;
  const ring = 'the data are read as those of the ring, with angles 2πj/n and speed 1';
  const advice = 'A rig needs source_angles or source_positions, and the same for receivers';
  warnUnused(catalog, options, `${notUsed(unused)}: ${ring}. ${advice}`);
}

/** For a file in which `missing` were looked for in vain. */
export function warnOfOpaque(catalog: Catalog, missing: string[], options: Reading): void {
  const opaque = catalog.others.filter((entry) => entry.opaque).map(describeUnread);
  if (opaque.length === 0 || missing.length === 0) return;
  const problem = `it gives no ${missing.join(' or ')}, unless inside ${opaque.join(' or ')}, which cannot be read`;
  warnUnused(catalog, options, problem);
}

/** netCDF and others keep a unit beside each array. `leaves` are the arrays that were used. */
export function warnOfUnits(catalog: Catalog, leaves: string[], options: Reading): void {
  for (const [name, read] of catalog.texts) {
    const owner = /^(.*)\/units?$/i.exec(name)?.[1];
    if (!owner || !leaves.includes(leafOf(owner)) || PLAIN_UNIT.test(read().trim())) continue;
    const problem = `the unit "${read()}" of "${owner}" was not applied, so its values are taken as they are`;
    warnUnused(catalog, options, problem);
  }
}

/** The settings whose units matter, less those that the caller replaces. */
export function settingsRead({ frequencies, radius }: Reading): string[] {
  const names = OPTIONAL_NAMES.filter((name) => radius === undefined || !name.endsWith('radius'));
  return frequencies ? names : [...names, ...FREQUENCY_NAMES];
}
