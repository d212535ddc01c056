// What every format is reduced to: a list of named arrays that are read in slabs.
import { elementCount } from '../../core/arrays.js';
import type { RigMeasurement } from '../../core/types.js';
import { checkRange, readBytes, type ByteSource } from '../bytes/source.js';
import type { Table } from '../formats/table.js';
import type { Sweep } from '../formats/touchstone.js';
import type { Labels } from '../parts/pattern.js';
import { decodeElements, interleave, typeName } from './elements.js';
import type { ElementType, Numbers } from './elements.js';

/** `count` consecutive indices along one axis, and everything along the others. */
export interface Slab {
  axis: number;
  start: number;
  count: number;
}

/** A part that an assembled array lacks. It stands for every position along an axis that it does not give. */
export interface Gap {
  sample?: number;
  source?: number;
  receiver?: number;
  /** By the numbers that the user's parts have. */
  name: string;
}

export interface StoredArray {
  /** Groups and structs are joined with "/". */
  name: string;
  /** Its name in the file, if it has been given another. */
  givenName?: string;
  /** As the file's author indexes it: NumPy's `shape`, MATLAB's `size`. */
  shape: number[];
  type: string;
  complex: boolean;
  /** The first axis varies fastest, in the file and in what `read` returns. */
  columnMajor: boolean;
  /** Its last two axes are those of a picture, whose first row is the highest. */
  topDown?: boolean;
  /** The value of a white pixel, if it is a picture. */
  white?: number;
  /** What the axes mean, where the format fixes that. */
  axes?: string[];
  /** NaN stands for a value that the file itself marks as missing. */
  marksMissing?: boolean;
  gaps?: Gap[];
  /** Those that the user's parts give the samples, ascending. */
  sampleNumbers?: number[];
  /** The names that the file gives the axes, if it can give any. */
  dimensions?(): string[];
  /** How many consecutive indices along `axis` cost about as much to read as one. */
  grain(axis: number): number;
  /** A fresh copy, with real and imaginary parts interleaved. */
  read(slab?: Slab): Numbers;
  /** Throws if the header already shows that `read` cannot work. */
  check?(): void;
}

/** An entry that holds neither numbers nor one text that we can read. */
export interface Unread {
  name: string;
  /** What it is, such as "cell". */
  kind: string;
  /** It may have settings inside it. */
  opaque?: boolean;
  /** Of a cell array, with the first axis fastest. A cell without numbers is undefined. */
  cells?(): { shape: number[]; members: (StoredArray | undefined)[] };
}

export interface Contents {
  arrays: StoredArray[];
  /** Read on demand, so that damage to a text that we do not need does no harm. */
  texts: Map<string, () => string>;
  others: Unread[];
}

export type FileFormat =
  | 'npy'
  | 'npz'
  | 'hdf5'
  | 'mat'
  | 'mat-7.3'
  | 'text'
  | 'table'
  | 'png'
  | 'tiff'
  | 'fresnel'
  | 'touchstone';

export interface Catalog extends Contents, Pick<ByteSource, 'createScratch'> {
  name: string;
  format: FileFormat;
  /** Of a format that describes its whole experiment, in place of arrays. */
  measurement?: RigMeasurement;
  /** Of a Touchstone file, in place of arrays. */
  sweep?: Sweep;
  /** Of a text table, in place of arrays. */
  table?: Table;
  /** The files that a pattern names. The rest of the catalog is the first one's. */
  members?: { catalog: Catalog; labels: Labels }[];
  /** What the data are, if an instrument records them as total fields. */
  recorded?: string;
  close?(): void;
}

export function emptyContents(): Contents {
  return { arrays: [], texts: new Map(), others: [] };
}

export interface FlatHeader extends Pick<
  StoredArray,
  'name' | 'shape' | 'complex' | 'columnMajor'
> {
  element: ElementType;
}

type Order = Pick<StoredArray, 'shape' | 'columnMajor'>;

/** In how many separate pieces a slab along `axis` is stored. */
function runCount({ shape, columnMajor }: Order, axis: number): number {
  return elementCount(columnMajor ? shape.slice(axis + 1) : shape.slice(0, axis));
}

/** A slab of the array that fills `totalBytes` from `offset`. */
export function readSlab(
  source: ByteSource,
  offset: number,
  totalBytes: number,
  order: Order,
  { axis, start, count }: Slab,
): Uint8Array {
  const runs = runCount(order, axis);
  const extent = order.shape[axis];
  const step = totalBytes / runs / extent;
  const runBytes = count * step;
  const bytes = new Uint8Array(runs * runBytes);
  for (let run = 0; run < runs; run++) {
    const target = bytes.subarray(run * runBytes, (run + 1) * runBytes);
    source.readInto(target, offset + (run * extent + start) * step);
  }
  return bytes;
}

/** An array whose elements lie one after another from `offset`. */
export function flatArray(source: ByteSource, offset: number, header: FlatHeader): StoredArray {
  const { element, ...described } = header;
  const { name, shape, complex } = header;
  const elementBytes = element.bytes * (complex ? 2 : 1);
  const totalBytes = elementCount(shape) * elementBytes;
  const what = `"${name}" [${shape.join(', ')}]`;
  checkRange(source, offset, totalBytes, what);
  return {
    ...described,
    type: typeName(element, complex),
    grain: (axis) => (runCount(header, axis) === 1 ? 1 : Infinity),
    read(slab) {
      const partial = slab && slab.count < shape[slab.axis];
      const bytes = partial
        ? readSlab(source, offset, totalBytes, header, slab)
        : readBytes(source, offset, totalBytes, what);
      return decodeElements(bytes, element);
    },
  };
}

/** The one medium of a text or picture. */
export function gridArray(size: number, complex: boolean, read: () => Numbers): StoredArray {
  const type = complex ? 'complex text' : 'text';
  const layout = { shape: [size, size], axes: ['y', 'x'], columnMajor: false };
  return { name: 'eta', type, complex, ...layout, grain: () => Infinity, read };
}

/** Runs `prepare` before each read, for checks that are too costly to make while listing. */
export function guarded(array: StoredArray, prepare: () => void): StoredArray {
  return {
    ...array,
    read(slab) {
      prepare();
      return array.read(slab);
    },
  };
}

/** The same values with their axes reversed, as MATLAB and Octave show an HDF5 dataset. */
export function transposed(array: StoredArray): StoredArray {
  const stored = (axis: number): number => array.shape.length - 1 - axis;
  return {
    ...array,
    shape: [...array.shape].reverse(),
    columnMajor: !array.columnMajor,
    dimensions: undefined,
    grain: (axis) => array.grain(stored(axis)),
    read: (slab) => array.read(slab && { ...slab, axis: stored(slab.axis) }),
  };
}

/** Whether two arrays can be the real and imaginary parts of one. */
export function areParts(real: StoredArray, imaginary: StoredArray): boolean {
  return !real.complex && !imaginary.complex && String(real.shape) === String(imaginary.shape);
}

/** `values`, which has `shape` in the other memory order. */
function swapOrder(values: Numbers, shape: number[]): Numbers {
  const swapped = values.slice();
  for (let flat = 0; flat < values.length; flat++) {
    let rest = flat;
    let target = 0;
    for (const extent of shape) {
      target = target * extent + (rest % extent);
      rest = Math.floor(rest / extent);
    }
    swapped[target] = values[flat];
  }
  return swapped;
}

export function joinParts(name: string, real: StoredArray, imaginary: StoredArray): StoredArray {
  function readImaginary(slab?: Slab): Numbers {
    const values = imaginary.read(slab);
    if (imaginary.columnMajor === real.columnMajor) return values;
    const shape = real.shape.map((extent, axis) => (axis === slab?.axis ? slab.count : extent));
    return swapOrder(values, imaginary.columnMajor ? shape : shape.reverse());
  }
  return {
    ...real,
    name,
    type: `complex ${real.type}`,
    complex: true,
    read: (slab) => interleave(real.read(slab), readImaginary(slab)),
    check: () => [real, imaginary].forEach((part) => part.check?.()),
  };
}
