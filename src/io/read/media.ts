// Media out of a file's arrays.
import { checkArray, checkInteger } from '../../core/checks.js';
import { InputError } from '../../core/errors.js';
import { nodeCoordinates } from '../../core/geometry.js';
import { MAP_NAMES, MAPS } from '../../core/maps.js';
import type { Domain, Medium } from '../../core/types.js';
import { conjugateInPlace } from '../../numerics/complex-vectors.js';
import { splitParts } from '../arrays/elements.js';
import { sampleReader } from '../arrays/samples.js';
import { areParts, joinParts, type Catalog, type StoredArray } from '../arrays/stored.js';
import { formatVersion } from '../formats/open.js';
import { checkLimit, MAX_SIDE } from '../limits.js';
import { MEDIUM_AXES, parseAxes, resolveAxes, type AxisRules } from './axes.js';
import { watchBlanks } from './blanks.js';
import { neighboursOf, readSmall, type Neighbours } from './neighbours.js';
import { isConjugated, type Reading } from './options.js';
import { readUnit } from './rig.js';
import { checkImaginaryPart, joinedArrays, leafOf, namedArray, unclear } from './select.js';
import { unreadable, unreadNamed } from './select.js';
import { warnOfUnits, warnOfUnusedNodes } from './unused.js';

/** Media of one size, read one at a time. */
export interface Media {
  readonly count: number;
  read(index: number): Medium;
  close(): void;
}

export interface MediaReader extends Omit<Media, 'close'> {
  size: number;
}

/** What the data beside the media have settled. */
export interface MediaHints {
  count?: number;
  reversed?: boolean;
  domain?: Domain;
}

/** Coordinates may have passed through float32. Relative to the side. */
const COORDINATE_TOLERANCE = 1e-5;

function readCoordinates(near: Neighbours, name: string, size: number): number[] | undefined {
  const array = near.obstacle([name]) ? undefined : near.array([name]);
  const extents = array?.shape.filter((extent) => extent !== 1);
  if (!array || String(extents) !== String(size)) return undefined;
  const perMetre = readUnit(near) ?? 1;
  return readSmall(near.catalog, array).map((value) => value / perMetre);
}

/** The domain that the arrays x and y span; none for the unit square. */
function spannedDomain(
  near: Neighbours,
  x: number[],
  y: number[],
  likely?: Domain,
): Domain | undefined {
  const size = x.length;
  const side = x[size - 1] - x[0];
  const spans = (domain?: Domain): boolean => {
    const nodes = nodeCoordinates(size, domain);
    const error = (i: number): number => Math.hypot(nodes.x[i] - x[i], nodes.y[i] - y[i]);
    return x.every((_, i) => error(i) <= COORDINATE_TOLERANCE * side);
  };
  // Undoes the rounding of the nodes, so that a side of 0.15 comes back as 0.15.
  const tidy = (value: number): number =>
    Math.abs(value) < 1e-13 * side ? 0 : Number(value.toPrecision(13));
  const [centreX, centreY] = [x, y].map((nodes) => tidy((nodes[0] + nodes[size - 1]) / 2));
  const domain: Domain = { side: tidy(side), ...(readUnit(near) && { unit: 'm' }) };
  if (centreX || centreY) domain.centre = [centreX, centreY];
  if (!(side > 0) || !spans(domain)) {
    const problem = '"x" and "y" must ascend in equal steps over sides of equal length';
    throw unclear(near.catalog, problem, undefined, 'bad-value');
  }
  if (likely && spans(likely)) return likely;
  return !domain.unit && spans(undefined) ? undefined : domain;
}

function withImaginaryPart(catalog: Catalog, array: StoredArray): StoredArray {
  checkImaginaryPart(catalog, array);
  const wanted = `${array.name}_imag`.toLowerCase();
  const imaginary = catalog.arrays.find(({ name }) => name.toLowerCase() === wanted);
  if (!imaginary) return array;
  if (areParts(array, imaginary)) return joinParts(array.name, array, imaginary);
  const problem = `"${array.name}" and "${imaginary.name}" must be real and of one shape`;
  throw unclear(catalog, problem, undefined, 'bad-shape');
}

/** The readers of a material's further maps, which lie beside `array` and are laid out like it. */
function materialBeside(
  near: Neighbours,
  array: StoredArray,
  axes: string[],
): (index: number) => Partial<Medium> {
  const { catalog } = near;
  const prefix = /^(|known_)eta$/.exec(leafOf(array.name))?.[1];
  const readers = MAP_NAMES.slice(2).flatMap((name) => {
    const leaves = [prefix + MAPS[name].stored];
    const map = prefix !== undefined && !near.obstacle(leaves) && near.array(leaves);
    if (!map || map.complex || String(map.shape) !== String(array.shape)) return [];
    return [[name, sampleReader(catalog, map, axes, ['y', 'x'])] as const];
  });
  const dispersive = readers.some(([name]) => name !== 'density');
  const referenceFrequency = dispersive && near.scalar([`${prefix}reference_frequency`]);
  if (referenceFrequency === undefined)
    throw unclear(catalog, 'its media are dielectrics, which need "reference_frequency"');
  return (index) => ({
    ...Object.fromEntries(readers.map(([name, reader]) => [name, reader.read(index)])),
    ...(referenceFrequency && { referenceFrequency }),
  });
}

export function mediaReader(
  catalog: Catalog,
  stored: StoredArray,
  options: Reading,
  hints: MediaHints = {},
): MediaReader {
  const array = withImaginaryPart(catalog, stored);
  const rules: AxisRules = {
    orders: [MEDIUM_AXES, ['y', 'x']],
    fits: (extent) =>
      extent('x') === extent('y') &&
      extent('x') >= 2 &&
      extent('sample') === (hints.count ?? Math.max(1, extent('sample'))),
    expected: hints.count
      ? `a square grid for each of the data's ${hints.count} samples`
      : 'square grids',
    reversed: hints.reversed,
  };
  const axes = resolveAxes(catalog, array, parseAxes(options).medium ?? array.axes, rules, options);
  const size = array.shape[axes.indexOf('x')];
  checkLimit(`${catalog.name}: the side of "${array.name}"`, size, MAX_SIDE);
  const reader = sampleReader(catalog, array, axes, ['y', 'x']);
  // One empty medium is a common test, and our own files appear only when they are complete.
  const watched = reader.count > 1 && formatVersion(catalog) === undefined;
  const { count, read } = watched
    ? watchBlanks(reader, { catalog, what: 'media' }, options)
    : reader;
  const near = neighboursOf(catalog, array.name);
  const [x, y] = ['x', 'y'].map((name) => readCoordinates(near, name, size));
  const domain = x && y && spannedDomain(near, x, y, hints.domain);
  if (x && y) warnOfUnits(catalog, ['x', 'y'], options);
  else warnOfUnusedNodes(near, array, size, options);
  const otherConvention = isConjugated(options);
  const materialAt = materialBeside(near, array, axes);
  return {
    count,
    size,
    read(index) {
      checkInteger('The sample index', index, 0, count - 1);
      const values = read(index);
      const where = `${catalog.name}: sample ${index} of "${array.name}"`;
      checkArray(where, values, array.complex ? [size, size, 2] : [size, size]);
      const medium: Medium = { size, eta: values, ...materialAt(index) };
      if (array.complex) {
        if (otherConvention) conjugateInPlace(values);
        [medium.eta, medium.etaImag] = splitParts(values);
      }
      if (domain) medium.domain = structuredClone(domain);
      return medium;
    },
  };
}

/** The array of media in a file that is read for its media alone. */
export function chooseMedia(catalog: Catalog, { variable }: Reading): StoredArray {
  if (catalog.measurement ?? catalog.sweep ?? catalog.table) {
    throw new InputError('not-found', `${catalog.name} holds measurements, and no media.`);
  }
  if (variable) return namedArray(catalog, variable.split(',').at(-1)!.trim());
  const unread = unreadNamed(catalog, 'eta');
  if (unread) throw unreadable(catalog, unread, ['variable', 'to name another array of media']);
  const arrays = joinedArrays(catalog);
  const named = arrays.filter(({ name }) => leafOf(name) === 'eta');
  const grids = arrays.filter(({ shape }) => shape.filter((extent) => extent > 1).length >= 2);
  const candidates = named.length ? named : grids;
  // A lone complex array is more likely to be scattering data.
  if (candidates.length === 1 && (named.length || !candidates[0].complex)) return candidates[0];
  const problem =
    candidates.length > 1 ? 'several arrays could be the media' : 'it has no array "eta"';
  throw unclear(catalog, problem, ['variable', 'to name the array of media']);
}
