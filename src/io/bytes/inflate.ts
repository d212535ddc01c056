// A deflate stream as a random-access source. Its header is read without expanding the rest.
import { Inflate } from 'fflate';
import { checkLimit, MAX_DEFLATE_RATIO, MAX_EXPANDED_BYTES, MAX_MEMORY_BYTES } from '../limits.js';
import { pack } from './pack.js';
import { corrupt, memoryStore, pieces, type ByteSource, type ByteStore } from './source.js';

const HEAD_BYTES = 512;
/** Larger streams are expanded into scratch space, where there is any. */
const IN_MEMORY_BYTES = 2 ** 25;

/** Small input pieces bound what one step can expand to, whatever the stream holds. */
function* inflatedPieces(packed: ByteSource, pieceBytes: number): Generator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const inflater = new Inflate((piece) => ready.push(piece));
  let consumed = 0;
  for (const piece of pieces(packed, pieceBytes)) {
    consumed += piece.length;
    try {
      inflater.push(piece.slice(), consumed === packed.size);
    } catch (error) {
      throw corrupt(packed, `compressed data cannot be expanded (${(error as Error).message})`);
    }
    yield* ready.splice(0);
  }
}

/** The first `length` bytes of what `packed` expands to. */
export function inflateHead(packed: ByteSource, length: number): Uint8Array {
  let head: Uint8Array = new Uint8Array(0);
  for (const piece of inflatedPieces(packed, 1024)) {
    head = pack(head, piece.subarray(0, length - head.length));
    if (head.length === length) return head;
  }
  throw corrupt(packed, 'compressed data end early');
}

/** Room for the `size` bytes that `what` of `packed` expands to. */
export function expandedStore(packed: ByteSource, size: number, what: string): ByteStore {
  const spills = packed.createScratch && (packed.oneOfMany || size > IN_MEMORY_BYTES);
  const limit = spills ? MAX_EXPANDED_BYTES : MAX_MEMORY_BYTES;
  checkLimit(`${packed.name}: the expanded byte count of ${what}`, size, limit);
  return spills ? packed.createScratch!(size) : memoryStore(packed.name, new Uint8Array(size));
}

function expand(packed: ByteSource, size: number, what: string): ByteStore {
  const store = expandedStore(packed, size, what);
  let filled = 0;
  for (const piece of inflatedPieces(packed, 2 ** 16)) {
    if (filled + piece.length > size) throw corrupt(packed, `${what} is longer than it claims`);
    store.write(piece, filled);
    filled += piece.length;
  }
  if (filled < size) throw corrupt(packed, `${what} claims ${size} bytes but holds ${filled}`);
  return store;
}

export interface LazySource extends ByteSource {
  /** Expands and checks everything, so that even the first bytes can be trusted. */
  verify(): void;
}

export function inflatedSource(
  packed: ByteSource,
  size: number,
  what: string,
  isIntact: (expanded: ByteSource) => boolean,
): LazySource {
  if (size > MAX_DEFLATE_RATIO * packed.size) {
    throw corrupt(packed, `${what} claims ${size} bytes, more than ${packed.size} can expand to`);
  }
  let head: Uint8Array | undefined;
  let whole: ByteSource | undefined;
  function verify(): void {
    if (whole) return;
    const expanded = expand(packed, size, what);
    if (!isIntact(expanded)) throw corrupt(packed, `${what} fails its checksum`);
    whole = expanded;
  }
  return {
    ...packed,
    size,
    verify,
    readInto(target, offset) {
      if (!whole && offset + target.length <= HEAD_BYTES) {
        head ??= inflateHead(packed, Math.min(size, HEAD_BYTES));
        return target.set(head.subarray(offset, offset + target.length));
      }
      verify();
      whole!.readInto(target, offset);
    },
  };
}
