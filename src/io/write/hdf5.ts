// HDF5 in its 1.8 form: one group of contiguous arrays. h5wasm cannot reserve an array without
// holding all of it, and a file that the HDF5 library has open does not survive a kill.
import { roundUp } from '../../core/arrays.js';
import { lookup3 } from '../bytes/checksums.js';
import { latin1, pack, u16, u32, u64, type Field } from '../bytes/pack.js';
import { HEADER_START, MESSAGE, numberDatatype, textDatatype } from '../formats/hdf5/parts.js';
import { SUPERBLOCK_BYTES, SUPERBLOCK_START } from '../formats/hdf5/parts.js';
import { byteLength, encodeValues, type Layout, type PlannedArray } from './layout.js';

const NO_ADDRESS = [255, 255, 255, 255, 255, 255, 255, 255];
/** A header message has a 16-bit length. Anything longer becomes a dataset. */
const MAX_ATTRIBUTE_BYTES = 65_000;
const ALIGNMENT = 64;

function datatype(array: PlannedArray): Uint8Array {
  return array.type === 'text' ? textDatatype(byteLength(array)) : numberDatatype(array.type);
}

function dataspace({ shape }: PlannedArray): Uint8Array {
  return pack([2, shape.length, 0, shape.length ? 1 : 0], u64(...shape));
}

function message(type: number, ...fields: Field[]): Uint8Array {
  const body = pack(...fields);
  return pack([type], u16(body.length), [0], body);
}

function checksummed(...fields: Field[]): Uint8Array {
  const bytes = pack(...fields);
  return pack(bytes, u32(lookup3(bytes)));
}

function objectHeader(...messages: Uint8Array[]): Uint8Array {
  const body = pack(...messages);
  return checksummed(latin1(HEADER_START), u32(body.length), body);
}

function datasetHeader(array: PlannedArray, address: number): Uint8Array {
  return objectHeader(
    message(MESSAGE.dataspace, dataspace(array)),
    message(MESSAGE.datatype, datatype(array)),
    message(MESSAGE.fill, [3, 0x0a]),
    message(MESSAGE.layout, [3, 1], u64(address, byteLength(array))),
  );
}

function attributeMessage(array: PlannedArray): Uint8Array {
  const parts = [latin1(`${array.name}\0`), datatype(array), dataspace(array)];
  const lengths = u16(...parts.map((part) => part.length));
  const values = encodeValues(array.type, array.constant!);
  return message(MESSAGE.attribute, [3, 0], lengths, [0], ...parts, values);
}

function isAttribute(array: PlannedArray): boolean {
  return !!array.attribute && byteLength(array) <= MAX_ATTRIBUTE_BYTES;
}

/** The superblock, each dataset's header, then the root group's. Its length ignores the addresses. */
function headers(arrays: PlannedArray[], offsets: number[], size: number): Uint8Array {
  const datasets: Uint8Array[] = [];
  let address = SUPERBLOCK_BYTES;
  const entries = arrays.map((array, i) => {
    if (isAttribute(array)) return attributeMessage(array);
    const link = message(MESSAGE.link, [1, 0, array.name.length], latin1(array.name), u64(address));
    datasets.push(datasetHeader(array, offsets[i] ?? 0));
    address += datasets.at(-1)!.length;
    return link;
  });
  const root = objectHeader(
    message(MESSAGE.linkInfo, [0, 0], NO_ADDRESS, NO_ADDRESS),
    message(MESSAGE.groupInfo, [0, 0]),
    ...entries,
  );
  const superblock = checksummed(latin1(SUPERBLOCK_START), u64(0), NO_ADDRESS, u64(size, address));
  return pack(superblock, ...datasets, root);
}

export function hdf5Layout(arrays: PlannedArray[]): Layout {
  let size = headers(arrays, [], 0).length;
  const offsets = arrays.map((array) => {
    if (isAttribute(array)) return 0;
    const offset = roundUp(size, ALIGNMENT);
    size = offset + byteLength(array);
    return offset;
  });
  return {
    size,
    workingSize: size,
    offsets,
    seal(store) {
      arrays.forEach((array, i) => {
        if (array.constant === undefined || isAttribute(array)) return;
        store.write(encodeValues(array.type, array.constant), offsets[i]);
      });
      store.write(headers(arrays, offsets, size), 0);
    },
  };
}
