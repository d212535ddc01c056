// NumPy's .npy. Only the header is read here, which is what lets a large array stream.
import { elementCount } from '../../core/arrays.js';
import { addRecords } from '../arrays/records.js';
import { flatArray, guarded, type Contents, type Unread } from '../arrays/stored.js';
import { corrupt, hasSignature, readBytes, readView, type ByteSource } from '../bytes/source.js';
import { InputError } from '../../core/errors.js';
import { checkLimit, MAX_RANK, MAX_STRING_BYTES } from '../limits.js';
import { OPTIONAL_NAMES } from '../read/names.js';
import { parseDtype } from './npy-types.js';

export const NPY_SIGNATURE = '\x93NUMPY';
const MAX_HEADER_BYTES = 2 ** 16;

interface Header {
  /** As Python writes it: '<c8' with its quotes, or a list of fields. */
  descr: string;
  shape: number[];
  columnMajor: boolean;
  end: number;
}

function readHeader(source: ByteSource, name: string): Header {
  if (!hasSignature(source, NPY_SIGNATURE)) throw corrupt(source, `"${name}" is not a .npy array`);
  const prefix = readView(source, 6, 6);
  const version = prefix.getUint8(0);
  if (version > 3) {
    throw new InputError(
      'newer-format',
      `${source.name} uses .npy version ${version}, and versions up to 3 are read. Upgrade equiscatter.`,
    );
  }
  const start = version === 1 ? 10 : 12;
  const length = version === 1 ? prefix.getUint16(2, true) : prefix.getUint32(2, true);
  checkLimit(`${source.name}: the header length of "${name}"`, length, MAX_HEADER_BYTES);
  const text = new TextDecoder().decode(readBytes(source, start, length));
  const descr = /['"]descr['"]\s*:\s*(['"][^'"]*['"]|\[.*\])/s.exec(text);
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(text);
  const extents = /['"]shape['"]\s*:\s*\(([\d\sL,]*)\)/.exec(text);
  const shape = (extents?.[1].match(/\d+/g) ?? []).map(Number);
  if (!descr || !order || !extents || shape.length > MAX_RANK) {
    throw corrupt(source, `the header of "${name}" cannot be parsed`);
  }
  return { descr: descr[1], shape, columnMajor: order[1] === 'True', end: start + length };
}

function pickledEntries(source: ByteSource, name: string): Unread[] {
  const kind = 'pickled Python objects';
  // Nothing is unpickled, but a key shows as its length, its letters and an instruction to keep it.
  // That may be the byte 0x94, which some decoders turn into U+201D.
  const key = new RegExp(`[\\0-\\x1f](${OPTIONAL_NAMES.join('|')})[\\x94\\u201dqr]`, 'gi');
  const bytes = readBytes(source, 0, Math.min(source.size, MAX_STRING_BYTES));
  const found = new TextDecoder('windows-1252').decode(bytes).matchAll(key);
  const inside = new Set(Array.from(found, (match) => `${name}/${match[1]}`));
  const entries = [...inside].map((path) => ({ name: path, kind: `inside ${kind}` }));
  return [{ name, kind, opaque: bytes.length < source.size }, ...entries];
}

/** Adds the array in `source` to `contents`. `verify` runs before any value is trusted. */
export function addNpy(
  contents: Contents,
  source: ByteSource,
  name: string,
  verify = (): void => {},
): void {
  const { descr, shape, columnMajor, end } = readHeader(source, name);
  const { fields, bytes: recordBytes } = parseDtype(descr) ?? { fields: [], bytes: 0 };
  const [{ value, path } = { path: undefined }] = fields;
  if (path === '' && value && 'element' in value) {
    const array = flatArray(source, end, { name, shape, columnMajor, ...value });
    return void contents.arrays.push(guarded(array, verify));
  }
  // Damage to the type must not pass for an array that is simply not numeric.
  verify();
  if (descr.includes("'|O'")) {
    contents.others.push(...pickledEntries(source, name));
  } else if (path || (value && elementCount(shape) === 1 && recordBytes <= MAX_STRING_BYTES)) {
    const read = (): Uint8Array =>
      readBytes(source, end, elementCount(shape) * recordBytes, `"${name}"`);
    addRecords(contents, source, { name, shape, columnMajor, recordBytes, read }, fields);
  } else {
    const opaque = descr.startsWith('[');
    const kind = value ? 'a list of texts' : `type ${opaque ? 'structured' : descr.slice(1, -1)}`;
    contents.others.push({ name, kind, opaque });
  }
}
