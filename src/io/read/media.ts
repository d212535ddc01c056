// Media out of a file's arrays.
import { checkArray, checkInteger } from '../../core/checks.js';
import { InputError } from '../../core/errors.js';
import { nodeCoordinates } from '../../core/geometry.js';
import { MAP_NAMES, MAPS } from '../../core/maps.js';
import type { Domain, Medium, Ring, RigMeasurement } from '../../core/types.js';
import { optionName } from '../../core/wording.js';
import { LOSSES, type Quantity } from '../../inverse/quantity.js';
import { conjugateInPlace } from '../../numerics/complex-vectors.js';
import { splitParts } from '../arrays/elements.js';
import { type SampleReader, sampleReader } from '../arrays/samples.js';
import { areParts, joinParts, type Catalog, type StoredArray } from '../arrays/stored.js';
import { formatVersion } from '../formats/open.js';
import { checkLimit, MAX_SIDE } from '../limits.js';
import { MEDIUM_AXES, parseAxes } from './axes.js';
import { type AxisRules, resolveAxes } from './axis-order.js';
import { isConjugated } from '../../measurement/convention.js';
import { watchBlanks } from './blanks.js';
import { neighboursOf, readSmall, type Neighbours } from './neighbours.js';
import { quantityNamed } from './names.js';
import { squareAround } from './oblong.js';
import type { Reading } from './options.js';
import { pictureScale } from './picture.js';
import { conversionOf, lossBeside, quantityOf } from './quantities.js';
import { readUnit } from './rig.js';
import { checkImaginaryPart, joinedArrays, leafOf, namedArray, unclear } from './select.js';
import { unreadable, unreadNamed } from './select.js';
import { warnOfUnits, warnOfUnusedNodes } from './unused.js';

/** What a file says of its media. */
export interface Holding {
  /** By the name of their array. */
  quantity?: Quantity;
  /** They are complex, or have their loss beside them. */
  withLoss: boolean;
}

/** Media that are read one at a time. */
export interface Media {
  readonly count: number;
  /** In the order of their samples. The media of one file have one size. */
  readonly files: readonly { name: string; count: number; size: number; holds?: Holding }[];
  read(index: number): Medium;
  close(): void;
}

export interface MediaReader extends Pick<Media, 'count' | 'read'> {
  size: number;
  complex?: boolean;
  holds?: Holding;
}

/** What the data beside the media have settled. */
export interface MediaHints {
  count?: number;
  reversed?: boolean;
  domain?: Domain;
}

/** Coordinates may have passed through float32. Relative to the side. */
const COORDINATE_TOLERANCE = 1e-5;
/** Above this, a density is in kg/m³. */
const MAX_DENSITY_RATIO = 100;

/** The options that read a medium which goes with these data. `speed` replaces the rig's. */
export function mediaOptionsFor(
  acquisition: Ring | Pick<RigMeasurement, 'rig' | 'frequencies'>,
  speed?: number,
): Pick<Reading, 'rig' | 'frequencies'> {
  if (!('rig' in acquisition)) return { rig: { speed } };
  const { rig, frequencies } = acquisition;
  const { background, domain } = rig;
  return { rig: { speed: speed ?? rig.speed, background, domain }, frequencies };
}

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

/** Reads [y, x], both ascending. */
function mapReader(catalog: Catalog, array: StoredArray, axes: string[]): SampleReader {
  const reader = sampleReader(catalog, array, axes, ['y', 'x']);
  if (!array.topDown || axes[array.shape.length - 2] !== 'y') return reader;
  function read(index: number): Float32Array {
    const values = reader.read(index);
    const [rows, length] = [reader.extents[0], values.length / reader.extents[0]];
    return values.map(
      (_, i) => values[(rows - 1 - Math.floor(i / length)) * length + (i % length)],
    );
  }
  return { ...reader, read };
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
  physical: boolean,
): (index: number) => Partial<Medium> {
  const { catalog } = near;
  const prefix = physical ? '' : /^(|known_)eta$/.exec(leafOf(array.name))?.[1];
  const readers = MAP_NAMES.slice(2).flatMap((name) => {
    const leaves = [prefix + MAPS[name].stored];
    const map = prefix !== undefined && !near.obstacle(leaves) && near.array(leaves);
    if (!map || map.complex || String(map.shape) !== String(array.shape)) return [];
    return [[name, mapReader(catalog, map, axes)] as const];
  });
  const dispersive = readers.some(([name]) => name !== 'density');
  const referenceFrequency = dispersive && near.scalar([`${prefix}reference_frequency`]);
  const density = physical && readers.find(([name]) => name === 'density')?.[1].read(0);
  if (density && density.some((value) => value > MAX_DENSITY_RATIO))
    throw unclear(
      catalog,
      '"density" must be divided by that of the background',
      undefined,
      'bad-value',
    );
  if (referenceFrequency === undefined)
    throw unclear(catalog, 'its media are dielectrics, which need "reference_frequency"');
  return (index) => ({
    ...Object.fromEntries(readers.map(([name, reader]) => [name, reader.read(index)])),
    ...(referenceFrequency && { referenceFrequency }),
  });
}

/** Such a file has one array, and no name for it but its own. */
const isGivenAsMedia = ({ format }: Catalog, { forMedia }: Reading): boolean =>
  format === 'npy' && !!forMedia;

export function mediaReader(
  catalog: Catalog,
  stored: StoredArray,
  options: Reading,
  hints: MediaHints = {},
): MediaReader {
  const array = withImaginaryPart(catalog, stored);
  const isPicture = catalog.format === 'png' || (options.forMedia && catalog.format === 'tiff');
  const pages = isPicture && array.shape.length === 3 ? MEDIUM_AXES : undefined;
  const given = parseAxes(options).medium ?? array.axes ?? pages;
  const quantity = quantityOf(array, options);
  // An oblong array that nothing calls a medium is more likely to be data.
  const isMedium = !!quantity || isPicture || isGivenAsMedia(catalog, options);
  const mayBeOblong = isMedium && (!!given || array.shape.length === 2);
  const rules: AxisRules = {
    orders: [MEDIUM_AXES, ['y', 'x']],
    fits: (extent) =>
      (mayBeOblong || extent('x') === extent('y')) &&
      Math.min(extent('x'), extent('y')) >= 2 &&
      extent('sample') === (hints.count ?? Math.max(1, extent('sample'))),
    expected: hints.count
      ? `a square grid for each of the data's ${hints.count} samples`
      : `square grids. An oblong map needs ${optionName('quantity')} to say what it holds`,
    reversed: hints.reversed,
  };
  const axes = resolveAxes(catalog, array, given, rules, options);
  const near = neighboursOf(catalog, array.name);
  const [rows, columns] = ['y', 'x'].map((axis) => array.shape[axes.indexOf(axis)]);
  const square = rows === columns ? undefined : squareAround(near, [rows, columns], options);
  const size = square?.size ?? rows;
  checkLimit(`${catalog.name}: the side of "${array.name}"`, size, MAX_SIDE);
  const scaled = pictureScale(catalog, array, columns, options);
  const reader = mapReader(catalog, array, axes);
  // One empty medium is a common test, and our own files appear only when they are complete.
  const watched = reader.count > 1 && formatVersion(catalog) === undefined;
  const { count, read } = watched
    ? watchBlanks(reader, { catalog, what: 'media' }, options)
    : reader;
  const [x, y] = [readCoordinates(near, 'x', columns), readCoordinates(near, 'y', rows)].map(
    (nodes) => (nodes && square ? square.continued(nodes) : nodes),
  );
  const domain = x && y && spannedDomain(near, x, y, hints.domain);
  if (x && y) warnOfUnits(catalog, ['x', 'y'], options);
  else if (!square) warnOfUnusedNodes(near, array, size, options);
  const otherConvention = isConjugated(options);
  const physical = quantity === 'eta' ? undefined : quantity;
  const materialAt = materialBeside(near, array, axes, !!physical);
  const loss = physical && lossBeside(near, array, physical);
  const losses = loss && mapReader(catalog, loss, axes);
  const toEta = physical && conversionOf(near, array, physical, !!loss, options);
  return {
    count,
    size,
    complex: array.complex,
    holds: {
      quantity: leafOf(array.givenName ?? array.name) === 'eta' ? 'eta' : quantityOf(array, {}),
      withLoss: array.complex || !!loss,
    },
    read(index) {
      checkInteger('The sample index', index, 0, count - 1);
      const values = scaled(read(index));
      const where = `${catalog.name}: sample ${index} of "${array.name}"`;
      checkArray(where, values, array.complex ? [rows, columns, 2] : [rows, columns]);
      let medium: Medium = { size, eta: values, ...materialAt(index) };
      if (array.complex) {
        if (otherConvention) conjugateInPlace(values);
        [medium.eta, medium.etaImag] = splitParts(values);
      }
      if (toEta) medium = toEta(medium, losses?.read(index));
      if (square) medium = square.place(medium);
      if (domain) medium.domain = structuredClone(domain);
      return medium;
    },
  };
}

/** An answer of delay-and-sum. */
export const holdsEchoes = (catalog: Catalog): boolean =>
  formatVersion(catalog) !== undefined &&
  catalog.arrays.some(({ name }) => name === 'echo') &&
  !catalog.arrays.some(({ name }) => name === 'eta');

/** The array of media in a file that is read for its media alone. */
export function chooseMedia(catalog: Catalog, options: Reading): StoredArray {
  const { variable, quantity } = options;
  if (catalog.measurement ?? catalog.sweep ?? catalog.table) {
    throw new InputError('not-found', `${catalog.name} holds measurements, and no media.`);
  }
  if (variable) return namedArray(catalog, variable.split(',').at(-1)!.trim());
  if (holdsEchoes(catalog) && !options.forDescription)
    throw new InputError('not-found', `${catalog.name} holds a picture of echoes, and no medium.`);
  const unread = unreadNamed(catalog, 'eta');
  if (unread) throw unreadable(catalog, unread, ['variable', 'to name another array of media']);
  const arrays = joinedArrays(catalog);
  // A density describes a medium only beside its speed of sound.
  const grids = arrays.filter(
    ({ name, shape }) =>
      leafOf(name) !== 'density' && shape.filter((extent) => extent > 1).length >= 2,
  );
  const holding = (wanted: unknown[]): StoredArray[] =>
    grids.filter(({ name }) => wanted.includes(quantityNamed(name) ?? 'unnamed'));
  const [named = []] = [
    holding([quantity]),
    arrays.filter(({ name }) => leafOf(name) === 'eta'),
    holding(['refractive-index', ...Object.keys(LOSSES)]),
  ].filter(({ length }) => length > 0);
  const candidates = named.length ? named : grids;
  // A lone complex array is more likely to be scattering data.
  const isMedium = named.length || quantity || isGivenAsMedia(catalog, options);
  if (candidates.length === 1 && (isMedium || !candidates[0].complex)) return candidates[0];
  const problem =
    candidates.length > 1 ? 'several arrays could be the media' : 'it has no array "eta"';
  throw unclear(catalog, problem, ['variable', 'to name the array of media']);
}
