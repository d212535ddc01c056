// The pieces of HDF5's 1.8 format that our own files are made of, for both writing and reading them.
import type { ElementType } from '../../arrays/elements.js';
import { latin1, pack, u16, u32 } from '../../bytes/pack.js';

export const HDF5_SIGNATURE = '\x89HDF\r\n\x1a\n';
/** Version 2, with 8-byte addresses and lengths, closed cleanly. */
export const SUPERBLOCK_START = '\x89HDF\r\n\x1a\n\x02\x08\x08\0';
export const SUPERBLOCK_BYTES = 48;
/** Version 2, with a 4-byte length. */
export const HEADER_START = 'OHDR\x02\x02';
export const MESSAGE = {
  dataspace: 1,
  linkInfo: 2,
  datatype: 3,
  fill: 5,
  link: 6,
  layout: 8,
  groupInfo: 10,
  attribute: 12,
};

export const NUMBER_TYPES = {
  float32: { kind: 'float', bytes: 4 },
  float64: { kind: 'float', bytes: 8 },
  complex64: { kind: 'float', bytes: 4 },
  int32: { kind: 'int', bytes: 4 },
  uint8: { kind: 'uint', bytes: 1 },
} satisfies Record<string, Omit<ElementType, 'littleEndian'>>;

export type NumberType = keyof typeof NUMBER_TYPES;

/** Class and version, bit fields, size, then the class's properties. */
export function numberDatatype(type: NumberType): Uint8Array {
  if (type === 'complex64') {
    // The compound of members r and i that h5py reads as complex.
    const member = (name: string, offset: number): Uint8Array =>
      pack(latin1(name), [0, offset], numberDatatype('float32'));
    return pack([0x36, 2, 0, 0], u32(8), member('r', 0), member('i', 4));
  }
  const { kind, bytes } = NUMBER_TYPES[type];
  const extent = pack(u32(bytes), u16(0, 8 * bytes));
  if (kind !== 'float') return pack([0x10, kind === 'int' ? 0x08 : 0, 0, 0], extent);
  const [exponent, mantissa] = bytes === 4 ? [8, 23] : [11, 52];
  const fields = [mantissa, exponent, 0, mantissa];
  return pack([0x11, 0x20, 8 * bytes - 1, 0], extent, fields, u32(2 ** (exponent - 1) - 1));
}

export function textDatatype(length: number): Uint8Array {
  return pack([0x13, 0x01, 0, 0], u32(length));
}
