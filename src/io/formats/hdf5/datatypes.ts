// What HDF5's types hold: numbers that we can decode, or the fields of a record.
import type { Metadata } from 'h5wasm';
import { decodeElements, decodeStrided, interleave, isDecodable } from '../../arrays/elements.js';
import type { ElementType, Numbers } from '../../arrays/elements.js';
import { decodeText, type Field } from '../../arrays/records.js';

export const CLASS = {
  integer: 0,
  float: 1,
  string: 3,
  compound: 6,
  reference: 7,
  enumeration: 8,
  array: 10,
  complex: 11,
};

export interface Codec {
  element: ElementType;
  complex: boolean;
  decode(bytes: Uint8Array): Numbers;
}

function realType({ type, size, signed }: Metadata, littleEndian = true): ElementType | undefined {
  const integer = type === CLASS.integer || type === CLASS.enumeration;
  if (!integer && type !== CLASS.float) return undefined;
  const kind = integer ? (signed ? 'int' : 'uint') : 'float';
  const element: ElementType = { kind, bytes: size, littleEndian };
  return isDecodable(element) ? element : undefined;
}

function packedCodec(element: ElementType | undefined, complex: boolean): Codec | undefined {
  return element && { element, complex, decode: (bytes) => decodeElements(bytes, element) };
}

/** h5wasm delivers values little-endian, unless a record mixes the two byte orders. */
export function codecOf(metadata: Metadata): Codec | undefined {
  const { type, size } = metadata;
  if (type === CLASS.complex) {
    return packedCodec(realType({ ...metadata, type: CLASS.float, size: size / 2 }), true);
  }
  if (type !== CLASS.compound) return packedCodec(realType(metadata), false);
  const members = metadata.compound_type?.members ?? [];
  const real = members.find(({ name }) => /^(r|re|real)$/i.test(name));
  const imaginary = members.find(({ name }) => /^(i|im|imag|imaginary)$/i.test(name));
  if (members.length !== 2 || !real || !imaginary) return undefined;
  const [element, second] = [realType(real), realType(imaginary)];
  if (!element || !second || real.littleEndian !== imaginary.littleEndian) return undefined;
  const packed = real.offset === 0 && size === 2 * real.size && imaginary.size === real.size;
  if (packed && element.kind === second.kind) return packedCodec(element, true);
  const decode = (bytes: Uint8Array): Numbers =>
    interleave(
      decodeStrided(bytes, element, real.offset, size),
      decodeStrided(bytes, second, imaginary.offset, size),
    );
  return { element, complex: true, decode };
}

type Leaf = Pick<Field, 'path' | 'offset' | 'shape'> & { metadata: Metadata };

function leavesOf(leaf: Leaf): Leaf[] {
  const { path, offset, shape, metadata } = leaf;
  const { array_type: items, compound_type: record } = metadata;
  if (items) return leavesOf({ ...leaf, shape: [...shape, ...items.shape!], metadata: items });
  if (!record || shape.length > 0) return [leaf];
  return record.members.flatMap((member) =>
    leavesOf({
      path: `${path}/${member.name}`,
      offset: offset + member.offset,
      shape,
      metadata: member,
    }),
  );
}

/** The fields of a compound type, or the one field of an array type. */
export function fieldsOf(record: Metadata): Field[] {
  const leaves = leavesOf({ path: '', offset: 0, shape: [], metadata: record });
  const converted = !leaves.some(({ metadata }) => metadata.littleEndian);
  return leaves.map(({ metadata, ...place }) => {
    const element = realType(metadata, converted || metadata.littleEndian);
    const text = metadata.type === CLASS.string && !metadata.vlen;
    const value = element ? { element, complex: false } : text ? { decode: decodeText } : undefined;
    return { ...place, itemBytes: metadata.size, value };
  });
}
