// Arrays that a file does not hold value by value. Each is built whole when it is first read.
import { elementCount } from '../../core/arrays.js';
import { bytesOf } from '../bytes/pack.js';
import { corrupt, type Named } from '../bytes/source.js';
import { checkLimit, MAX_SAMPLE_NUMBERS } from '../limits.js';
import { flatArray, type FlatHeader, type StoredArray } from './stored.js';

type Header = Pick<FlatHeader, 'name' | 'shape' | 'complex'>;

/** `build` gives the bytes of all the elements. */
export function builtArray(file: Named, header: FlatHeader, build: () => Uint8Array): StoredArray {
  const { name, shape, complex, element } = header;
  const numbers = elementCount(shape) * (complex ? 2 : 1);
  const check = (): void =>
    checkLimit(`${file.name}: the count of numbers in "${name}"`, numbers, MAX_SAMPLE_NUMBERS);
  let bytes: Uint8Array | undefined;
  function readInto(target: Uint8Array, offset: number): void {
    check();
    bytes ??= build();
    target.set(bytes.subarray(offset, offset + target.length));
  }
  const source = { name: file.name, size: numbers * element.bytes, readInto };
  return { ...flatArray(source, 0, header), check };
}

/** A column-major array of float64. */
export function computedArray(
  file: Named,
  header: Header,
  compute: () => Float64Array,
): StoredArray {
  if (!header.shape.every((extent) => Number.isInteger(extent) && extent >= 0)) {
    throw corrupt(file, `"${header.name}" has invalid dimensions`);
  }
  const element = { kind: 'float', bytes: 8, littleEndian: true } as const;
  return builtArray(file, { ...header, element, columnMajor: true }, () => bytesOf(compute()));
}

/** Column j has the `rows` and `values` from starts[j] up to starts[j + 1]. */
type SparseParts<T> = Record<'starts' | 'rows' | 'values', T>;

export function sparseArray(
  file: Named,
  header: Header,
  readParts: () => SparseParts<ArrayLike<number>>,
): StoredArray {
  const { name, shape, complex } = header;
  const [height, width] = shape;
  function expand(): Float64Array {
    const { starts, rows, values } = readParts();
    const parts = complex ? 2 : 1;
    const invalid = corrupt(file, `the sparse matrix "${name}" has invalid indices`);
    const dense = new Float64Array(parts * height * width);
    for (let column = 0; column < width; column++) {
      const [first, end] = [starts[column], starts[column + 1]];
      if (!(first <= end && parts * end <= values.length)) throw invalid;
      for (let entry = first; entry < end; entry++) {
        if (!(rows[entry] >= 0 && rows[entry] < height)) throw invalid;
        const at = parts * (column * height + rows[entry]);
        for (let part = 0; part < parts; part++) dense[at + part] = values[parts * entry + part];
      }
    }
    return dense;
  }
  const array = computedArray(file, header, expand);
  return { ...array, type: `sparse ${array.type}` };
}

/** A sparse matrix whose parts are arrays of their own. One of zeros may lack its rows and values. */
export function joinSparse(
  file: Named,
  name: string,
  shape: number[],
  { starts, rows, values }: SparseParts<StoredArray | undefined>,
): StoredArray {
  function read(part?: StoredArray): ArrayLike<number> {
    const what = `${file.name}: the entry count of "${name}"`;
    checkLimit(what, elementCount(part?.shape ?? []), MAX_SAMPLE_NUMBERS);
    return part?.read() ?? [];
  }
  return sparseArray(file, { name, shape, complex: !!values?.complex }, () => ({
    starts: read(starts),
    rows: read(rows),
    values: read(values),
  }));
}
