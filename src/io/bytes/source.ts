// Random access to bytes, wherever they are. Every reader works through this, so none needs a
// whole file in memory.
import { InputError } from '../../core/errors.js';
import { checkLimit, MAX_MEMORY_BYTES } from '../limits.js';

export interface ByteSource {
  /** For messages. */
  readonly name: string;
  readonly size: number;
  /** Fills `target`. The range must lie inside the source; `readBytes` checks that. */
  readInto(target: Uint8Array, offset: number): void;
  /** Room outside memory that lasts as long as this source, where the platform has any. */
  createScratch?(size: number): ByteStore;
  /** So many like it are open that even what is small belongs in the scratch. */
  oneOfMany?: boolean;
  /** If the name is a pattern: the files among which to look. It then has no bytes of its own. */
  files?: ByteSource[];
}

/** The name appears in messages, and names the array of a .npy file. */
interface NamedBytes {
  name: string;
  bytes: Uint8Array | ArrayBuffer;
}

/** A file's bytes, or the files of one measurement with the pattern of their names, such as tx{source}.s2p. */
export type FileInput =
  Uint8Array | ArrayBuffer | NamedBytes | { pattern: string; files: NamedBytes[] };

export function patternSource(name: string, files: ByteSource[]): ByteSource {
  const size = files.reduce((total, file) => total + file.size, 0);
  return { name, size, files, readInto() {} };
}

export type Named = Pick<ByteSource, 'name'>;

export interface ByteStore extends ByteSource {
  write(bytes: Uint8Array, offset: number): void;
}

export function memoryStore(name: string, bytes: Uint8Array): ByteStore {
  return {
    name,
    size: bytes.length,
    readInto: (target, offset) => target.set(bytes.subarray(offset, offset + target.length)),
    write: (written, offset) => bytes.set(written, offset),
  };
}

export function corrupt(source: Named, cause: string): InputError {
  return new InputError('corrupt-file', `${source.name} is truncated or damaged: ${cause}.`, {
    file: source.name,
  });
}

export function checkRange(source: ByteSource, offset: number, length: number, what: string): void {
  if (offset >= 0 && length >= 0 && offset + length <= source.size) return;
  throw corrupt(
    source,
    `${what} needs ${length} bytes at ${offset}, but it ends at ${source.size}`,
  );
}

/** A fresh, aligned copy of a range. */
export function readBytes(
  source: ByteSource,
  offset: number,
  length: number,
  what = 'a header',
): Uint8Array {
  checkRange(source, offset, length, what);
  checkLimit(`${source.name}: the byte count of ${what}`, length, MAX_MEMORY_BYTES);
  const bytes = new Uint8Array(length);
  source.readInto(bytes, offset);
  return bytes;
}

export function readView(source: ByteSource, offset: number, length: number): DataView {
  return new DataView(readBytes(source, offset, length).buffer);
}

export function subSource(
  source: ByteSource,
  start: number,
  size: number,
  what: string,
): ByteSource {
  checkRange(source, start, size, what);
  return { ...source, size, readInto: (target, offset) => source.readInto(target, start + offset) };
}

/** The source's bytes in order. Each piece is valid until the next is asked for. */
export function* pieces(source: ByteSource, pieceBytes = 2 ** 20): Generator<Uint8Array> {
  const buffer = new Uint8Array(Math.min(pieceBytes, source.size));
  for (let offset = 0; offset < source.size; offset += pieceBytes) {
    const piece = buffer.subarray(0, Math.min(pieceBytes, source.size - offset));
    source.readInto(piece, offset);
    yield piece;
  }
}

/** Whether the source holds `signature`, a string of byte values, at `offset`. */
export function hasSignature(source: ByteSource, signature: string, offset = 0): boolean {
  if (offset + signature.length > source.size) return false;
  return String.fromCharCode(...readBytes(source, offset, signature.length)) === signature;
}
