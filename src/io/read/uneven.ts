// Files of ours whose samples differ in which arrays they have, in their shapes or in their settings.
// Each such array has a sample axis, with NaN wherever a sample has no value, and "uneven" lists them.
import { elementCount } from '../../core/arrays.js';
import { checkInteger } from '../../core/checks.js';
import { builtArray } from '../arrays/computed.js';
import { sampleReader } from '../arrays/samples.js';
import type { Catalog, StoredArray } from '../arrays/stored.js';
import { bytesOf } from '../bytes/pack.js';
import { corrupt } from '../bytes/source.js';
import { checkLimit, MAX_SAMPLE_NUMBERS, VERSION_NAME } from '../limits.js';

export const UNEVEN_NAME = 'uneven';

export const isUneven = ({ texts, arrays }: Catalog): boolean =>
  texts.has(UNEVEN_NAME) && arrays.some(({ name }) => name === VERSION_NAME);

/** Maps, results and data are in single precision. Settings are not, and have a sample axis only if they are uneven. */
const isSetting = ({ type }: StoredArray): boolean => !/^(float32|complex64)$/.test(type);

/** One sample's values, with the last axis fastest. */
function rowReader(catalog: Catalog, array: StoredArray): (index: number) => ArrayLike<number> {
  const shape = array.shape.slice(1);
  if (!isSetting(array)) {
    const axes = shape.map((_, axis) => `axis ${axis}`);
    return sampleReader(catalog, array, ['sample', ...axes], axes).read;
  }
  checkLimit(
    `${catalog.name}: the length of "${array.name}"`,
    elementCount(shape),
    MAX_SAMPLE_NUMBERS,
  );
  const strides = shape.map((_, axis) => elementCount(shape.slice(0, axis)));
  return (start) => {
    const values = array.read({ axis: 0, start, count: 1 });
    return array.columnMajor ? corner(values, shape, strides) : values;
  };
}

/** The first `extents` values along each axis, with the last axis fastest. */
function corner(values: ArrayLike<number>, extents: number[], strides: number[]): Float64Array {
  return new Float64Array(elementCount(extents)).map((_, flat) => {
    let at = 0;
    for (let axis = extents.length - 1; axis >= 0; flat = Math.floor(flat / extents[axis--]))
      at += (flat % extents[axis]) * strides[axis];
    return values[at];
  });
}

/** What a file of one sample would hold of `array`, given that sample's `values`. */
function ownArray(
  catalog: Catalog,
  array: StoredArray,
  values: ArrayLike<number>,
  uneven: boolean,
) {
  const { name, type, complex } = array;
  if (uneven && Number.isNaN(values[0])) return [];
  const stored = [...array.shape.slice(1), ...(complex ? [2] : [])];
  const strides = stored.map((_, axis) => elementCount(stored.slice(axis + 1)));
  const extents = stored.map((extent, axis) => {
    while (uneven && Number.isNaN(values[(extent - 1) * strides[axis]])) extent--;
    return extent;
  });
  const own = complex ? extents.slice(0, -1) : extents;
  const shape = isSetting(array) ? own : [1, ...own];
  const element = { kind: 'float', bytes: 8, littleEndian: true } as const;
  const header = { name, shape, complex, element, columnMajor: false };
  const build = () => bytesOf(corner(values, extents, strides));
  return { ...builtArray(catalog, header, build), type };
}

export interface SampleViews {
  count: number;
  /** The catalog that a file of this sample alone would have. */
  viewOf(index: number): Catalog;
}

export function sampleViews(catalog: Catalog): SampleViews {
  const uneven = catalog.texts.get(UNEVEN_NAME)!().split(',');
  const count = catalog.arrays.find((array) => !isSetting(array))?.shape[0] ?? 0;
  const texts = new Map([...catalog.texts].filter(([name]) => name !== UNEVEN_NAME));
  const readers = catalog.arrays.map((stored) => {
    const isUneven = uneven.includes(stored.name);
    if (!isUneven && isSetting(stored)) return () => stored;
    const array = withSampleAxisFirst(stored, count);
    if (array.shape[0] !== count) throw corrupt(catalog, `"${array.name}" lacks some samples`);
    const read = rowReader(catalog, array);
    return (index: number) => ownArray(catalog, array, read(index), isUneven);
  });
  return {
    count,
    viewOf(index) {
      checkInteger('The sample index', index, 0, count - 1);
      return { ...catalog, texts, arrays: readers.flatMap((read) => read(index)) };
    },
  };
}

/** A .mat file has no arrays of one axis, so it holds one scalar for each sample as a row. */
function withSampleAxisFirst(array: StoredArray, count: number): StoredArray {
  if (String(array.shape) !== `1,${count}` || count === 1) return array;
  return { ...array, shape: [count], read: (slab) => array.read(slab && { ...slab, axis: 1 }) };
}
