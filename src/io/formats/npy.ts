// NumPy's .npy. Only the header is read here, which is what lets a large array stream.
import { decodeElements, isDecodable, type ElementType } from '../arrays/elements.js';
import { flatArray, guarded, product, type Contents } from '../arrays/stored.js';
import { corrupt, hasSignature, readBytes, readView, type ByteSource } from '../bytes/source.js';
import { InputError } from '../../core/errors.js';
import { checkLimit, MAX_RANK } from '../limits.js';

export const NPY_SIGNATURE = '\x93NUMPY';
const MAX_HEADER_BYTES = 2 ** 16;
const MAX_STRING_BYTES = 2 ** 24;
const KINDS: Record<string, ElementType['kind']> = {
  f: 'float',
  c: 'float',
  i: 'int',
  u: 'uint',
  b: 'uint',
};

interface Header {
  /** Such as "<c8"; absent for a structured type. */
  descr?: string;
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
  const descr = /['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[)/.exec(text);
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(text);
  const extents = /['"]shape['"]\s*:\s*\(([\d\sL,]*)\)/.exec(text);
  const shape = (extents?.[1].match(/\d+/g) ?? []).map(Number);
  if (!descr || !order || !extents || shape.length > MAX_RANK) {
    throw corrupt(source, `the header of "${name}" cannot be parsed`);
  }
  return { descr: descr[1], shape, columnMajor: order[1] === 'True', end: start + length };
}

function decodeString(bytes: Uint8Array, wide: boolean, littleEndian: boolean): string {
  if (!wide) return new TextDecoder().decode(bytes).replaceAll('\0', '');
  const points = decodeElements(bytes, { kind: 'uint', bytes: 4, littleEndian });
  const character = (point: number): string => String.fromCodePoint(Math.min(point, 0x10ffff));
  return Array.from(points, character).join('').replaceAll('\0', '');
}

/** Adds the array in `source` to `contents`. `verify` runs before any value is trusted. */
export function addNpy(
  contents: Contents,
  source: ByteSource,
  name: string,
  verify = (): void => {},
): void {
  const { descr, shape, columnMajor, end } = readHeader(source, name);
  const [, order, code, digits] = /^([<>|=]?)([a-zA-Z])(\d+)$/.exec(descr ?? '') ?? [];
  const littleEndian = order !== '>';
  const complex = code === 'c';
  const element = { kind: KINDS[code], bytes: Number(digits) / (complex ? 2 : 1), littleEndian };
  const stringBytes = Number(digits) * (code === 'U' ? 4 : 1);
  if (isDecodable(element)) {
    const array = flatArray(source, end, { name, shape, complex, columnMajor, element });
    contents.arrays.push(guarded(array, verify));
  } else if (/^[US]$/.test(code) && product(shape) === 1 && stringBytes <= MAX_STRING_BYTES) {
    verify();
    const bytes = readBytes(source, end, stringBytes, `"${name}"`);
    contents.texts.set(name, decodeString(bytes, code === 'U', littleEndian));
  } else {
    // Damage to the type must not pass for an array that is simply not numeric.
    verify();
    const kind = descr === '|O' ? 'pickled Python objects' : `type ${descr ?? 'structured'}`;
    contents.others.push(`${name} (${kind})`);
  }
}
