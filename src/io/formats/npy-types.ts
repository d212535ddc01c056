// The `descr` of a .npy header, as the fields of one element.
import { elementCount } from '../../core/arrays.js';
import { decodeElements, isDecodable, type ElementType } from '../arrays/elements.js';
import { decodeText, type Field } from '../arrays/records.js';

const KINDS: Record<string, ElementType['kind']> = {
  f: 'float',
  c: 'float',
  i: 'int',
  u: 'uint',
  b: 'uint',
};

type Dtype = string | [name: string, type: Dtype, shape?: number[]][];

interface Layout {
  /** A plain type has one field, with an empty path. */
  fields: Field[];
  bytes: number;
}

function decodeWide(bytes: Uint8Array, littleEndian: boolean): string {
  const points = decodeElements(bytes, { kind: 'uint', bytes: 4, littleEndian });
  const character = (point: number): string => String.fromCodePoint(Math.min(point, 0x10ffff));
  return Array.from(points, character).join('').replaceAll('\0', '');
}

function plainField(type: string): Field {
  const [, order, code, digits] = /^([<>|=]?)([a-zA-Z])(\d+)(?:\[\w+\])?$/.exec(type) ?? [];
  const littleEndian = order !== '>';
  const complex = code === 'c';
  const element = { kind: KINDS[code], bytes: Number(digits) / (complex ? 2 : 1), littleEndian };
  const texts: Record<string, Field['value']> = {
    S: { decode: decodeText },
    U: { decode: (bytes) => decodeWide(bytes, littleEndian) },
  };
  const value = isDecodable(element) ? { element, complex } : texts[code];
  const itemBytes = Number(digits) * (code === 'U' ? 4 : 1);
  return { path: '', offset: 0, shape: [], itemBytes, value };
}

function layoutOf(dtype: Dtype): Layout {
  if (typeof dtype === 'string') {
    const field = plainField(dtype);
    return { fields: [field], bytes: field.itemBytes };
  }
  const layout: Layout = { fields: [], bytes: 0 };
  for (const [name, type, shape = []] of dtype) {
    const inner = layoutOf(type);
    // A field without a name is padding.
    for (const field of name ? inner.fields : []) {
      const value = shape.length > 0 && field.path ? undefined : field.value;
      const place = { path: `/${name}${field.path}`, offset: layout.bytes + field.offset };
      layout.fields.push({ ...field, ...place, shape: [...shape, ...field.shape], value });
    }
    layout.bytes += elementCount(shape) * inner.bytes;
  }
  return layout;
}

/** Undefined for a type whose size cannot be told. */
export function parseDtype(descr: string): Layout | undefined {
  const json = descr.replace(/'([^']*)'|"[^"]*"|,?\)|\(/g, (token, text) => {
    if (text !== undefined) return JSON.stringify(text);
    return token === '(' ? '[' : token.endsWith(')') ? ']' : token;
  });
  try {
    const layout = layoutOf(JSON.parse(json));
    return Number.isInteger(layout.bytes) ? layout : undefined;
  } catch {
    return undefined;
  }
}
