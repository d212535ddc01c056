// MATLAB's level 5 files, as `save -v6` and `save -v7` write them, in either byte order.
import { elementCount, roundUp } from '../../core/arrays.js';
import { sparseArray } from '../arrays/computed.js';
import { decodeElements, interleave, typeName } from '../arrays/elements.js';
import type { ElementType, Numbers } from '../arrays/elements.js';
import { decodeText } from '../arrays/records.js';
import { emptyContents, flatArray, guarded, joinParts } from '../arrays/stored.js';
import type { Contents, StoredArray, Unread } from '../arrays/stored.js';
import { adler32 } from '../bytes/checksums.js';
import { inflatedSource, inflateHead } from '../bytes/inflate.js';
import { checkRange, corrupt, hasSignature, readBytes } from '../bytes/source.js';
import { readView, subSource, type ByteSource } from '../bytes/source.js';
import {
  checkLimit,
  MAX_ARRAYS,
  MAX_RANK,
  MAX_SAMPLE_NUMBERS,
  MAX_STRING_BYTES,
} from '../limits.js';

export const MAT_HEADER_BYTES = 128;
export const OUR_MAT_TITLE = 'MATLAB 5.0 MAT-file, written by equiscatter';
export const MAT_TYPE = {
  int8: 1,
  uint8: 2,
  uint16: 4,
  int32: 5,
  uint32: 6,
  single: 7,
  double: 9,
  matrix: 14,
  compressed: 15,
  utf8: 16,
};
export const MAT_CLASS = {
  struct: 2,
  char: 4,
  sparse: 5,
  double: 6,
  single: 7,
  uint8: 9,
  int32: 12,
  opaque: 17,
};
export const COMPLEX_FLAG = 0x800;
const LOGICAL_FLAG = 0x200;

const STORAGE: Record<number, [ElementType['kind'], number]> = {
  1: ['int', 1],
  2: ['uint', 1],
  3: ['int', 2],
  4: ['uint', 2],
  5: ['int', 4],
  6: ['uint', 4],
  7: ['float', 4],
  9: ['float', 8],
  12: ['int', 8],
  13: ['uint', 8],
  17: ['uint', 2],
  18: ['uint', 4],
};
/** The storage type that each numeric class stands for. MATLAB may store values in a smaller one. */
const CLASS_STORAGE: Record<number, number> = {
  6: 9,
  7: 7,
  8: 1,
  9: 2,
  10: 3,
  11: 4,
  12: 5,
  13: 6,
  14: 12,
  15: 13,
};
const OTHER_CLASSES: Record<number, string> = { 1: 'cell', 4: 'char', 16: 'function' };
const MAX_DEPTH = 32;

interface Context {
  source: ByteSource;
  littleEndian: boolean;
  contents: Contents;
  /** Checks a compressed variable's checksum. */
  verify(): void;
}

interface Element {
  type: number;
  start: number;
  size: number;
  next: number;
}

interface Heading {
  name: string;
  shape: number[];
  flags: number;
}

/** 1 for level 5, 2 for v7.3, undefined for anything else. */
export function matVersion(source: ByteSource): number | undefined {
  if (hasSignature(source, '\0\x01IM', 124) || hasSignature(source, '\x01\0MI', 124)) return 1;
  if (hasSignature(source, '\0\x02IM', 124) || hasSignature(source, '\x02\0MI', 124)) return 2;
  return undefined;
}

function readElement({ source, littleEndian }: Context, offset: number): Element {
  const tag = readView(source, offset, 8);
  const type = tag.getUint32(0, littleEndian);
  // Up to four bytes of data share the tag's eight.
  const smallSize = type >>> 16;
  if (smallSize > 4) throw corrupt(source, `the tag at byte ${offset} is invalid`);
  if (smallSize)
    return { type: type & 0xffff, start: offset + 4, size: smallSize, next: offset + 8 };
  const size = tag.getUint32(4, littleEndian);
  checkRange(source, offset + 8, size, 'a variable');
  const next = offset + 8 + (type === MAT_TYPE.compressed ? size : roundUp(size, 8));
  return { type, start: offset + 8, size, next };
}

function elementType({ source, littleEndian }: Context, type: number): ElementType {
  if (!STORAGE[type]) throw corrupt(source, `${type} is not a MATLAB number type`);
  const [kind, bytes] = STORAGE[type];
  return { kind, bytes, littleEndian };
}

function readLabel({ source }: Context, { start, size }: Element): Uint8Array {
  checkLimit(`${source.name}: the length of a name or text`, size, MAX_STRING_BYTES);
  return readBytes(source, start, size);
}

function readIntegers(context: Context, element: Element): number[] {
  const type = elementType(context, element.type);
  const bytes = readLabel(context, element);
  if (type.kind === 'float' || bytes.length % type.bytes) {
    throw corrupt(context.source, 'a variable has an invalid header');
  }
  return Array.from(decodeElements(bytes, type));
}

function readText(context: Context, element: Element): string {
  context.verify();
  if (element.type === MAT_TYPE.utf8) return decodeText(readLabel(context, element));
  return new TextDecoder('utf-16le').decode(Uint16Array.from(readIntegers(context, element)));
}

function numericArray(
  context: Context,
  offset: number,
  { name, shape, flags }: Heading,
): StoredArray {
  const complex = (flags & COMPLEX_FLAG) !== 0;
  function part(stored: Element): StoredArray {
    const element = elementType(context, stored.type);
    if (stored.size !== elementCount(shape) * element.bytes) {
      throw corrupt(
        context.source,
        `"${name}" claims [${shape.join(', ')}] but holds ${stored.size} bytes`,
      );
    }
    const header = { name, shape, element, complex: false, columnMajor: true };
    return flatArray(context.source, stored.start, header);
  }
  const first = readElement(context, offset);
  const real = part(first);
  // The imaginary part's tag lies beyond the real values, so listing does not look for it.
  const read: StoredArray['read'] = complex
    ? (slab) => joinParts(name, real, part(readElement(context, first.next))).read(slab)
    : real.read;
  const type = typeName(elementType(context, CLASS_STORAGE[flags & 255]), complex);
  return guarded({ ...real, type, complex, read }, context.verify);
}

/** Octave gives a sparse logical matrix the class of a full one. Its row indices give it away. */
function isSparse(context: Context, offset: number, flags: number): boolean {
  if ((flags & 255) !== MAT_CLASS.uint8 || !(flags & LOGICAL_FLAG)) {
    return (flags & 255) === MAT_CLASS.sparse;
  }
  return readElement(context, offset).type === MAT_TYPE.int32;
}

/** Row indices, column starts, real values and imaginary values follow one another. */
function sparseMatrix(context: Context, offset: number, heading: Heading): StoredArray {
  const { name, shape, flags } = heading;
  const complex = (flags & COMPLEX_FLAG) !== 0;
  // They are found only when read, so that listing expands no compressed variable.
  function read(index: number): Numbers {
    context.verify();
    let stored = readElement(context, offset);
    for (let i = 0; i < index; i++) stored = readElement(context, stored.next);
    // MATLAB stores logical values as bytes, yet may tag them as doubles.
    const logical = index === 2 && flags & LOGICAL_FLAG && stored.size === read(1).at(-1);
    const element = elementType(context, logical ? MAT_TYPE.uint8 : stored.type);
    const count = Math.floor(stored.size / element.bytes);
    checkLimit(`${context.source.name}: the entry count of "${name}"`, count, MAX_SAMPLE_NUMBERS);
    return decodeElements(readBytes(context.source, stored.start, count * element.bytes), element);
  }
  return sparseArray(context.source, { name, shape, complex }, () => ({
    rows: read(0),
    starts: read(1),
    values: complex ? interleave(read(2), read(3)) : read(2),
  }));
}

function addFields(
  context: Context,
  offset: number,
  name: string,
  count: number,
  depth: number,
): void {
  const lengthElement = readElement(context, offset);
  const [nameLength] = readIntegers(context, lengthElement);
  const namesElement = readElement(context, lengthElement.next);
  const names = readLabel(context, namesElement);
  if (names.length === 0) return;
  if (!(nameLength > 0) || names.length % nameLength) {
    throw corrupt(context.source, `the field names of "${name}" are invalid`);
  }
  checkLimit(`${context.source.name}: the nesting of "${name}"`, depth, MAX_DEPTH);
  let next = namesElement.next;
  for (let index = 0; index < count; index++) {
    const owner = count === 1 ? name : `${name}(${index + 1})`;
    for (let at = 0; at < names.length; at += nameLength) {
      const field = readElement(context, next);
      addMatrix(
        context,
        field,
        `${owner}/${decodeText(names.subarray(at, at + nameLength))}`,
        depth + 1,
      );
      next = field.next;
    }
  }
}

/** They are listed only when asked for, since that expands a compressed variable. */
function cellsAt(
  context: Context,
  offset: number,
  name: string,
  shape: number[],
  depth: number,
): Unread['cells'] {
  return () => {
    checkLimit(
      `${context.source.name}: the count of cells in "${name}"`,
      elementCount(shape),
      MAX_ARRAYS,
    );
    let next = offset;
    const members = Array.from({ length: elementCount(shape) }, (_, index) => {
      const [cell, contents, label] = [
        readElement(context, next),
        emptyContents(),
        `${name}{${index + 1}}`,
      ];
      addMatrix({ ...context, contents }, cell, label, depth + 1);
      next = cell.next;
      return contents.arrays.find((array) => array.name === label && elementCount(array.shape) > 0);
    });
    return { shape, members };
  };
}

function addMatrix(context: Context, matrix: Element, fieldName?: string, depth = 0): void {
  const { source, contents } = context;
  const listed = contents.arrays.length + contents.texts.size + contents.others.length;
  checkLimit(`${source.name}: the number of arrays`, listed, MAX_ARRAYS);
  if (matrix.type !== MAT_TYPE.matrix) throw corrupt(source, 'a variable has an invalid tag');
  if (matrix.size === 0) {
    return void contents.others.push({ name: fieldName ?? 'a variable', kind: 'empty' });
  }
  const flagsElement = readElement(context, matrix.start);
  const [flags] = readIntegers(context, flagsElement);
  const matlabClass = flags & 255;
  const shapeElement = readElement(context, flagsElement.next);
  // Strings, tables and other objects have no dimensions: their name comes first.
  const opaque = matlabClass === MAT_CLASS.opaque;
  const nameElement = opaque ? shapeElement : readElement(context, shapeElement.next);
  const name = fieldName ?? decodeText(readLabel(context, nameElement));
  const shape = opaque ? [] : readIntegers(context, shapeElement);
  if (shape.length > MAX_RANK || shape.some((extent) => extent < 0)) {
    throw corrupt(source, `"${name}" has invalid dimensions`);
  }
  // The nameless variable is MATLAB's own workspace for objects.
  if (!name) return;
  if (matlabClass === MAT_CLASS.struct) {
    addFields(context, nameElement.next, name, elementCount(shape), depth);
  } else if (matlabClass === MAT_CLASS.char && shape[0] === 1) {
    contents.texts.set(name, () => readText(context, readElement(context, nameElement.next)));
  } else if (shape.length === 2 && isSparse(context, nameElement.next, flags)) {
    contents.arrays.push(sparseMatrix(context, nameElement.next, { name, shape, flags }));
  } else if (matlabClass in CLASS_STORAGE) {
    contents.arrays.push(numericArray(context, nameElement.next, { name, shape, flags }));
  } else {
    const kind = OTHER_CLASSES[matlabClass] ?? 'object';
    const cells =
      kind === 'cell' ? cellsAt(context, nameElement.next, name, shape, depth) : undefined;
    contents.others.push({ name, kind, opaque: kind === 'cell' || kind === 'object', cells });
  }
}

/** A zlib stream: two bytes of header, deflated data, and a big-endian Adler-32. */
function expanded(context: Context, { start, size }: Element): Context {
  const packed = subSource(context.source, start + 2, size - 6, 'a compressed variable');
  const checksum = readView(context.source, start + size - 4, 4).getUint32(0);
  const length = 8 + new DataView(inflateHead(packed, 8).buffer).getUint32(4, context.littleEndian);
  const source = inflatedSource(packed, length, 'a variable', (all) => adler32(all) === checksum);
  // A small variable is checked at once, since damage to its name would hide it.
  if (length < 2 ** 16) source.verify();
  return { ...context, source, verify: source.verify };
}

export function readMat(source: ByteSource): Contents {
  const littleEndian = hasSignature(source, 'IM', 126);
  const context: Context = { source, littleEndian, contents: emptyContents(), verify() {} };
  for (let offset = MAT_HEADER_BYTES; offset < source.size;) {
    const element = readElement(context, offset);
    if (element.type === MAT_TYPE.compressed) {
      const inner = expanded(context, element);
      addMatrix(inner, readElement(inner, 0));
    } else {
      addMatrix(context, element);
    }
    offset = element.next;
  }
  // The format marks no end, so a cut between two variables would only lose the later ones.
  if (hasSignature(source, OUR_MAT_TITLE) && !context.contents.texts.has('provenance')) {
    throw corrupt(source, 'its last variables are missing');
  }
  return context.contents;
}
