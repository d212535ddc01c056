// Reads the HDF5 files that we write, without the HDF5 library: opening then costs no compilation,
// and a sample is one read of the disk. A file with anything else in it is left to the library.
import { emptyContents, flatArray, type Contents } from '../../arrays/stored.js';
import { lookup3 } from '../../bytes/checksums.js';
import { corrupt, hasSignature, readBytes, readView, subSource } from '../../bytes/source.js';
import type { ByteSource } from '../../bytes/source.js';
import { HEADER_START, MESSAGE, NUMBER_TYPES, numberDatatype } from './parts.js';
import { SUPERBLOCK_BYTES, SUPERBLOCK_START, textDatatype } from './parts.js';
import type { NumberType } from './parts.js';

const MAX_HEADER_BYTES = 2 ** 20;

interface Message {
  type: number;
  body: ByteSource;
}

/** An array's description, and the source that its values start. */
interface Entry {
  name: string;
  datatype: ByteSource;
  dataspace: ByteSource;
  values: ByteSource;
}

const u16At = (source: ByteSource, at: number): number =>
  readView(source, at, 2).getUint16(0, true);
const u64At = (source: ByteSource, at: number): number =>
  Number(readView(source, at, 8).getBigUint64(0, true));
const textOf = (source: ByteSource, at = 0, length = source.size): string =>
  new TextDecoder().decode(readBytes(source, at, length));

function equals(source: ByteSource, bytes: Uint8Array): boolean {
  return source.size === bytes.length && hasSignature(source, String.fromCharCode(...bytes));
}

function verify(source: ByteSource, at: number, length: number): void {
  const checksum = readView(source, at + length, 4).getUint32(0, true);
  if (checksum === lookup3(readBytes(source, at, length))) return;
  throw corrupt(source, `the header at byte ${at} fails its checksum`);
}

function readMessages(source: ByteSource, address: number): Message[] | undefined {
  if (!hasSignature(source, HEADER_START, address)) return undefined;
  const length = 10 + readView(source, address + 6, 4).getUint32(0, true);
  if (length > MAX_HEADER_BYTES) return undefined;
  verify(source, address, length);
  const messages: Message[] = [];
  for (let at = address + 10; at + 4 <= address + length;) {
    const [type, low, high, flags] = readBytes(source, at, 4);
    if (flags) return undefined;
    const body = subSource(source, at + 4, low + 256 * high, 'a header');
    messages.push({ type, body });
    at += 4 + body.size;
  }
  return messages;
}

function attributeEntry(body: ByteSource): Entry | undefined {
  if (!hasSignature(body, '\x03\0')) return undefined;
  let at = 9;
  const next = (length: number): ByteSource =>
    subSource(body, (at += length) - length, length, 'an attribute');
  const [label, datatype, dataspace] = [2, 4, 6].map((field) => next(u16At(body, field)));
  return { name: textOf(label).slice(0, -1), datatype, dataspace, values: next(body.size - at) };
}

function datasetEntry(source: ByteSource, link: ByteSource): Entry | undefined {
  if (!hasSignature(link, '\x01\0')) return undefined;
  const [nameLength] = readBytes(link, 2, 1);
  const name = textOf(link, 3, nameLength);
  const messages = readMessages(source, u64At(link, 3 + nameLength)) ?? [];
  const expected = [MESSAGE.dataspace, MESSAGE.datatype, MESSAGE.fill, MESSAGE.layout];
  if (String(messages.map(({ type }) => type)) !== String(expected)) return undefined;
  const [dataspace, datatype, , layout] = messages.map(({ body }) => body);
  if (!hasSignature(layout, '\x03\x01')) return undefined;
  const values = subSource(source, u64At(layout, 2), u64At(layout, 10), `"${name}"`);
  return { name, datatype, dataspace, values };
}

/** False if the entry is not of a kind that we write. */
function addEntry(contents: Contents, { name, datatype, dataspace, values }: Entry): boolean {
  const [version, rank, flags, kind] = readBytes(dataspace, 0, 4);
  if (version !== 2 || flags || kind > 1) return false;
  if (rank === 0 && equals(datatype, textDatatype(values.size))) {
    contents.texts.set(name, () => textOf(values));
    return true;
  }
  const types = Object.keys(NUMBER_TYPES) as NumberType[];
  const type = types.find((candidate) => equals(datatype, numberDatatype(candidate)));
  if (!type) return false;
  const shape = Array.from({ length: rank }, (_, axis) => u64At(dataspace, 4 + 8 * axis));
  const element = { ...NUMBER_TYPES[type], littleEndian: true };
  const complex = type === 'complex64';
  contents.arrays.push(flatArray(values, 0, { name, shape, element, complex, columnMajor: false }));
  return true;
}

export function readOwnHdf5(source: ByteSource): Contents | undefined {
  if (!hasSignature(source, SUPERBLOCK_START + '\0'.repeat(8))) return undefined;
  verify(source, 0, SUPERBLOCK_BYTES - 4);
  const size = u64At(source, 28);
  if (size > source.size) throw corrupt(source, `it has ${source.size} of its ${size} bytes`);
  const [linkInfo, groupInfo, ...members] = readMessages(source, u64At(source, 36)) ?? [];
  const compact =
    linkInfo?.type === MESSAGE.linkInfo && hasSignature(linkInfo.body, `\0\0${'\xff'.repeat(16)}`);
  if (!compact || groupInfo?.type !== MESSAGE.groupInfo) return undefined;
  const contents = emptyContents();
  for (const { type, body } of members) {
    if (type !== MESSAGE.link && type !== MESSAGE.attribute) return undefined;
    const entry = type === MESSAGE.link ? datasetEntry(source, body) : attributeEntry(body);
    if (!entry || !addEntry(contents, entry)) return undefined;
  }
  return contents;
}
