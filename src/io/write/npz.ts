// .npz with stored entries. It is always zip64, so small and large files share one code path.
import { roundUp } from '../../core/arrays.js';
import { crc32 } from '../bytes/checksums.js';
import { latin1, pack, u16, u32, u64 } from '../bytes/pack.js';
import { subSource } from '../bytes/source.js';
import { NPY_SIGNATURE } from '../formats/npy.js';
import { ZIP } from '../formats/npz.js';
import {
  byteLength,
  encodeValues,
  type Layout,
  type OutputType,
  type PlannedArray,
} from './layout.js';

const DESCRIPTORS = {
  float32: '<f4',
  float64: '<f8',
  complex64: '<c8',
  int32: '<i4',
  uint8: '|u1',
};
const ZIP64_VERSION = 45;
/** 1 January 1980: a real date would make equal runs write different files. */
const DATE = 0x21;

interface Entry {
  name: Uint8Array;
  /** Of the local header. */
  offset: number;
  /** Of the .npy file. */
  size: number;
  crc: number;
}

function npyHeader(array: PlannedArray): Uint8Array {
  const descr = array.type === 'text' ? `<U${byteLength(array)}` : DESCRIPTORS[array.type];
  const shape = array.shape.map((extent) => `${extent},`).join(' ');
  const text = `{'descr': '${descr}', 'fortran_order': False, 'shape': (${shape}), }`;
  const padded = `${text.padEnd(roundUp(text.length + 11, 64) - 11)}\n`;
  return pack(latin1(NPY_SIGNATURE), [1, 0], u16(padded.length), latin1(padded));
}

/** One array as a .npy file. */
export function encodeNpy(type: OutputType, shape: number[], values: Float32Array): Uint8Array {
  return pack(npyHeader({ name: '', type, shape }), encodeValues(type, values));
}

function constantBytes({ type, constant = [] }: PlannedArray): Uint8Array {
  if (typeof constant !== 'string') return encodeValues(type, constant);
  return encodeValues('int32', latin1(constant));
}

/** The fields that an entry's two headers share. */
function sharedFields({ name, crc }: Entry, extraBytes: number): Uint8Array {
  const sizes = u32(crc, ZIP.elsewhere, ZIP.elsewhere);
  return pack(u16(ZIP64_VERSION, 0, 0, 0, DATE), sizes, u16(name.length, extraBytes));
}

function localHeader(entry: Entry): Uint8Array {
  const extra = pack(u16(1, 16), u64(entry.size, entry.size));
  return pack(u32(ZIP.local), sharedFields(entry, extra.length), entry.name, extra);
}

function directoryEntry(entry: Entry): Uint8Array {
  const extra = pack(u16(1, 24), u64(entry.size, entry.size, entry.offset));
  const shared = sharedFields(entry, extra.length);
  const rest = pack(u16(0, 0, 0), u32(0, ZIP.elsewhere));
  return pack(u32(ZIP.entry), u16(ZIP64_VERSION), shared, rest, entry.name, extra);
}

function directory(entries: Entry[], offset: number): Uint8Array {
  const listing = pack(...entries.map(directoryEntry));
  const count = entries.length;
  return pack(
    listing,
    pack(u32(ZIP.end64), u64(44), u16(ZIP64_VERSION, ZIP64_VERSION), u32(0, 0)),
    u64(count, count, listing.length, offset),
    pack(u32(ZIP.locator64, 0), u64(offset + listing.length), u32(1)),
    pack(u32(ZIP.end), u16(0, 0, count, count), u32(listing.length, ZIP.elsewhere), u16(0)),
  );
}

export function npzLayout(arrays: PlannedArray[]): Layout {
  let end = 0;
  const offsets: number[] = [];
  const entries = arrays.map((array): Entry => {
    const valueBytes = byteLength(array) * (array.type === 'text' ? 4 : 1);
    const size = npyHeader(array).length + valueBytes;
    const entry = { name: latin1(`${array.name}.npy`), offset: end, size, crc: 0 };
    end += localHeader(entry).length + size;
    offsets.push(end - valueBytes);
    return entry;
  });
  const size = end + directory(entries, end).length;
  return {
    size,
    workingSize: size,
    offsets,
    seal(store) {
      entries.forEach((entry, i) => {
        const start = entry.offset + localHeader(entry).length;
        store.write(pack(npyHeader(arrays[i]), constantBytes(arrays[i])), start);
        entry.crc = crc32(subSource(store, start, entry.size, arrays[i].name));
        store.write(localHeader(entry), entry.offset);
      });
      store.write(directory(entries, end), end);
    },
  };
}
