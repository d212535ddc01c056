// MATLAB level 5, uncompressed. Arrays keep their indices, data(sample, frequency, source, receiver),
// so the sample varies fastest: samples are staged beyond the file's end and transposed on sealing.
import { elementCount, roundUp } from '../../core/arrays.js';
import { latin1, pack, u32 } from '../bytes/pack.js';
import { memoryStore, readBytes, type ByteSource, type ByteStore } from '../bytes/source.js';
import {
  COMPLEX_FLAG,
  MAT_CLASS,
  MAT_HEADER_BYTES,
  MAT_TYPE,
  OUR_MAT_TITLE,
} from '../formats/mat.js';
import { checkLimit } from '../limits.js';
import { byteLength, ELEMENT_BYTES, encodeValues } from './layout.js';
import type { Layout, OutputType, PlannedArray } from './layout.js';

const MAX_VARIABLE_BYTES = 2 ** 31 - 1;
const TRANSPOSE_BYTES = 2 ** 25;
const STORAGE: Record<OutputType, [matlabClass: number, type: number]> = {
  float32: [MAT_CLASS.single, MAT_TYPE.single],
  complex64: [MAT_CLASS.single | COMPLEX_FLAG, MAT_TYPE.single],
  float64: [MAT_CLASS.double, MAT_TYPE.double],
  int32: [MAT_CLASS.int32, MAT_TYPE.int32],
  uint8: [MAT_CLASS.uint8, MAT_TYPE.uint8],
  text: [MAT_CLASS.char, MAT_TYPE.utf8],
};

interface Variable {
  array: PlannedArray;
  shape: number[];
  header: Uint8Array;
  offset: number;
  /** Where the values of the real part, and of any imaginary part, begin. */
  parts: number[];
  partBytes: number;
  end: number;
}

function element(type: number, bytes: ArrayLike<number>): Uint8Array {
  return pack(u32(type, bytes.length), bytes, new Uint8Array(-bytes.length & 7));
}

function placeVariable(array: PlannedArray, offset: number): Variable {
  const extents = array.type === 'text' ? [byteLength(array)] : array.shape;
  // One value for each sample is a column, so that the sample stays the first axis.
  const isColumn = extents.length === 1 && array.constant === undefined && !array.uneven;
  const shape = isColumn ? [...extents, 1] : [1, 1, ...extents].slice(-Math.max(2, extents.length));
  const description = pack(
    element(MAT_TYPE.uint32, u32(STORAGE[array.type][0], 0)),
    element(MAT_TYPE.int32, u32(...shape)),
    element(MAT_TYPE.int8, latin1(array.name)),
  );
  const partCount = array.type === 'complex64' ? 2 : 1;
  const partBytes = byteLength(array) / partCount;
  const partStride = 8 + roundUp(partBytes, 8);
  const size = description.length + partCount * partStride;
  const what = `The byte count of "${array.name}" in a .mat file`;
  checkLimit(what, size, MAX_VARIABLE_BYTES, ' Write .h5 instead, which MATLAB reads with h5read.');
  const header = pack(u32(MAT_TYPE.matrix, size), description);
  const parts = Array.from(
    { length: partCount },
    (_, i) => offset + header.length + i * partStride + 8,
  );
  return { array, shape, header, offset, parts, partBytes, end: offset + 8 + size };
}

/** The column-major position of the element at row-major position `flat`. */
function columnMajorIndex(flat: number, shape: number[]): number {
  return shape.reduceRight((index, extent) => {
    const digit = flat % extent;
    flat = (flat - digit) / extent;
    return index * extent + digit;
  }, 0);
}

/** Copies row-major values into the variable, a bounded band of columns at a time. */
function transpose(from: ByteSource, start: number, variable: Variable, store: ByteStore): void {
  const [rows, ...rest] = variable.shape;
  const columns = elementCount(rest);
  const elementBytes = ELEMENT_BYTES[variable.array.type];
  const numberBytes = elementBytes / variable.parts.length;
  const Words = numberBytes === 1 ? Uint8Array : numberBytes === 4 ? Uint32Array : Float64Array;
  const bandColumns = Math.max(1, Math.floor(TRANSPOSE_BYTES / (rows * elementBytes)));
  const column = new Words(rows);
  for (let first = 0; first < columns; first += bandColumns) {
    const width = Math.min(bandColumns, columns - first);
    const rowBytes = width * elementBytes;
    const bytes = new Uint8Array(rows * rowBytes);
    for (let row = 0; row < rows; row++) {
      const offset = start + (row * columns + first) * elementBytes;
      bytes.set(readBytes(from, offset, rowBytes), row * rowBytes);
    }
    const band = new Words(bytes.buffer);
    const partCount = variable.parts.length;
    for (let i = 0; i < width * partCount; i++) {
      for (let row = 0; row < rows; row++) column[row] = band[row * width * partCount + i];
      const index = columnMajorIndex(first + Math.floor(i / partCount), rest);
      store.write(
        new Uint8Array(column.buffer),
        variable.parts[i % partCount] + index * column.byteLength,
      );
    }
  }
}

export function matLayout(arrays: PlannedArray[]): Layout {
  let size = MAT_HEADER_BYTES;
  const variables = arrays.map((array) => {
    const variable = placeVariable(array, size);
    size = variable.end;
    return variable;
  });
  let workingSize = size;
  const offsets = arrays.map((array) => {
    const offset = workingSize;
    if (array.constant === undefined) workingSize += byteLength(array);
    return offset;
  });
  return {
    size,
    workingSize,
    offsets,
    seal(store) {
      const title = OUR_MAT_TITLE.padEnd(116);
      store.write(pack(latin1(title), u32(0, 0), latin1('\0\x01IM')), 0);
      variables.forEach((variable, i) => {
        const { name, type, constant } = variable.array;
        store.write(variable.header, variable.offset);
        const tag = pack(u32(STORAGE[type][1], variable.partBytes));
        for (const part of variable.parts) store.write(tag, part - tag.length);
        if (constant === undefined) transpose(store, offsets[i], variable, store);
        else transpose(memoryStore(name, encodeValues(type, constant)), 0, variable, store);
      });
    },
  };
}
