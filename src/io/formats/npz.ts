// NumPy's .npz: a zip or zip64 archive of .npy files. Stored entries are read in place.
import { InputError } from '../../core/errors.js';
import { emptyContents, type Contents } from '../arrays/stored.js';
import { crc32 } from '../bytes/checksums.js';
import { inflatedSource, type LazySource } from '../bytes/inflate.js';
import { corrupt, readBytes, readView, subSource, type ByteSource } from '../bytes/source.js';
import { checkLimit, MAX_ARRAYS } from '../limits.js';
import { addNpy } from './npy.js';

export const ZIP = {
  local: 0x04034b50,
  entry: 0x02014b50,
  end: 0x06054b50,
  end64: 0x06064b50,
  locator64: 0x07064b50,
  /** In a 32-bit field: the value is in a zip64 record. */
  elsewhere: 0xffffffff,
};
const STORED = 0;
const DEFLATED = 8;
/** Checking a larger stored entry would mean reading all of it to get one sample. */
const MAX_CHECKED_BYTES = 2 ** 26;

interface Entry {
  name: string;
  encrypted: boolean;
  method: number;
  crc: number;
  size: number;
  packedSize: number;
  offset: number;
}

function getUint64(view: DataView, offset: number): number {
  return Number(view.getBigUint64(offset, true));
}

function findDirectory(source: ByteSource): { offset: number; count: number } {
  const tailBytes = Math.min(source.size, 2 ** 16 + 42);
  const tail = readView(source, source.size - tailBytes, tailBytes);
  let end = tailBytes - 22;
  while (end >= 0 && tail.getUint32(end, true) !== ZIP.end) end--;
  if (end < 0) throw corrupt(source, 'the zip directory at its end is missing');
  if (end < 20 || tail.getUint32(end - 20, true) !== ZIP.locator64) {
    return { offset: tail.getUint32(end + 16, true), count: tail.getUint16(end + 10, true) };
  }
  const record = readView(source, getUint64(tail, end - 12), 56);
  if (record.getUint32(0, true) !== ZIP.end64) throw corrupt(source, 'its zip64 record is missing');
  return { offset: getUint64(record, 48), count: getUint64(record, 32) };
}

function applyZip64(entry: Entry, extra: DataView): void {
  for (let at = 0; at + 4 <= extra.byteLength; at += 4 + extra.getUint16(at + 2, true)) {
    if (extra.getUint16(at, true) !== 1) continue;
    let next = at + 4;
    for (const field of ['size', 'packedSize', 'offset'] as const) {
      if (entry[field] !== ZIP.elsewhere || next + 8 > extra.byteLength) continue;
      entry[field] = getUint64(extra, next);
      next += 8;
    }
  }
}

function readDirectory(source: ByteSource): Entry[] {
  const { count, offset } = findDirectory(source);
  checkLimit(`${source.name}: the number of arrays`, count, MAX_ARRAYS);
  const entries: Entry[] = [];
  let at = offset;
  while (readView(source, at, 4).getUint32(0, true) === ZIP.entry && entries.length <= count) {
    const header = readView(source, at, 46);
    const [nameBytes, extraBytes, commentBytes] = [28, 30, 32].map((i) =>
      header.getUint16(i, true),
    );
    const entry = {
      name: new TextDecoder().decode(readBytes(source, at + 46, nameBytes)),
      encrypted: (header.getUint16(8, true) & 1) === 1,
      method: header.getUint16(10, true),
      crc: header.getUint32(16, true),
      packedSize: header.getUint32(20, true),
      size: header.getUint32(24, true),
      offset: header.getUint32(42, true),
    };
    applyZip64(entry, readView(source, at + 46 + nameBytes, extraBytes));
    entries.push(entry);
    at += 46 + nameBytes + extraBytes + commentBytes;
  }
  if (entries.length !== count) throw corrupt(source, 'its zip directory is incomplete');
  return entries;
}

/** Where the entry's bytes begin. Its name is stored twice, which shows up a damaged one. */
function locate(source: ByteSource, { name, offset }: Entry): number {
  const header = readView(source, offset, 30);
  const nameBytes = header.getUint16(26, true);
  const localName = new TextDecoder().decode(readBytes(source, offset + 30, nameBytes));
  if (header.getUint32(0, true) !== ZIP.local || localName !== name) {
    throw corrupt(source, `"${name}" is not where its zip directory says`);
  }
  return offset + 30 + nameBytes + header.getUint16(28, true);
}

function openEntry(packed: ByteSource, entry: Entry): LazySource {
  const what = `"${entry.name}"`;
  if (entry.encrypted || (entry.method !== STORED && entry.method !== DEFLATED)) {
    const how = entry.encrypted ? 'encrypted' : `packed with zip method ${entry.method}`;
    throw new InputError(
      'unsupported',
      `${packed.name}: ${what} is ${how}. Save it with numpy.savez or numpy.savez_compressed.`,
    );
  }
  const isIntact = (bytes: ByteSource): boolean => crc32(bytes) === entry.crc;
  if (entry.method === DEFLATED) return inflatedSource(packed, entry.size, what, isIntact);
  let trusted = packed.size > MAX_CHECKED_BYTES;
  return {
    ...packed,
    verify() {
      trusted ||= isIntact(packed);
      if (!trusted) throw corrupt(packed, `${what} fails its checksum`);
    },
  };
}

export function readNpz(source: ByteSource): Contents {
  const contents = emptyContents();
  for (const entry of readDirectory(source)) {
    const packed = subSource(source, locate(source, entry), entry.packedSize, `"${entry.name}"`);
    if (entry.name.endsWith('.npy') && !entry.name.startsWith('__MACOSX/')) {
      const opened = openEntry(packed, entry);
      addNpy(contents, opened, entry.name.slice(0, -4), opened.verify);
    } else if (entry.name === 'xl/workbook.xml' || entry.name === 'content.xml') {
      throw new InputError('unsupported', `${source.name} is a workbook. Save the sheet as CSV.`);
    } else {
      contents.others.push({ name: entry.name, kind: 'not a .npy array' });
    }
  }
  return contents;
}
