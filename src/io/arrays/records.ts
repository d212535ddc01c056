// NumPy's structured arrays and HDF5's compound types. Each field is listed as "record/field".
import { elementCount } from '../../core/arrays.js';
import type { Named } from '../bytes/source.js';
import { checkLimit, MAX_CHUNK_BYTES } from '../limits.js';
import { builtArray } from './computed.js';
import { type Contents, type FlatHeader } from './stored.js';

export interface Field {
  /** What it adds to the record's name, such as "/rig/radius". */
  path: string;
  offset: number;
  /** Of a field that is itself an array. */
  shape: number[];
  itemBytes: number;
  /** Numbers or a text; undefined for anything else. */
  value?: Pick<FlatHeader, 'element' | 'complex'> | { decode(bytes: Uint8Array): string };
}

export interface Records extends Pick<FlatHeader, 'name' | 'shape' | 'columnMajor'> {
  recordBytes: number;
  read(): Uint8Array;
}

/** UTF-8, up to the first zero byte. */
export function decodeText(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes).split('\0')[0];
}

function fieldBytes(file: Named, records: Records, field: Field): Uint8Array {
  const { name, shape, recordBytes } = records;
  const count = elementCount(shape);
  const what = `${file.name}: the byte count of the records "${name}"`;
  checkLimit(what, count * recordBytes, MAX_CHUNK_BYTES);
  const all = records.read();
  const width = elementCount(field.shape) * field.itemBytes;
  const bytes = new Uint8Array(count * width);
  for (let i = 0, at = field.offset; i < count; i++, at += recordBytes) {
    bytes.set(all.subarray(at, at + width), i * width);
  }
  return bytes;
}

export function addRecords(
  contents: Contents,
  file: Named,
  records: Records,
  fields: Field[],
): void {
  const { columnMajor } = records;
  for (const field of fields) {
    const { value } = field;
    const name = records.name + field.path;
    const shape = [...records.shape, ...field.shape];
    const bytes = (): Uint8Array => fieldBytes(file, records, field);
    // A field's own axes are always row-major.
    if (value && 'element' in value && !(columnMajor && field.shape.length > 0)) {
      contents.arrays.push(builtArray(file, { name, shape, columnMajor, ...value }, bytes));
    } else if (value && 'decode' in value && elementCount(shape) === 1) {
      contents.texts.set(name, () => value.decode(bytes()));
    } else {
      contents.others.push({ name, kind: 'a field of a type that is not read' });
    }
  }
}
