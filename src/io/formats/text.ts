// Text in whatever encoding an editor or a spreadsheet saved it.
import { readBytes, type ByteSource } from '../bytes/source.js';
import { checkLimit, MAX_TEXT_BYTES } from '../limits.js';

const SNIFFED_BYTES = 4096;
const PIECE_BYTES = 2 ** 16;

/** From the byte-order mark or else, since digits are ASCII, from where the zero bytes lie. */
function wideEncoding(head: Uint8Array): { width: 2 | 4; littleEndian: boolean } | undefined {
  const mostlyZero = (start: number, step: number): boolean => {
    const bytes = head.filter((_, i) => i % step === start);
    return 2 * bytes.filter((byte) => byte === 0).length > bytes.length;
  };
  if (mostlyZero(1, 4) && mostlyZero(2, 4)) return { width: 4, littleEndian: mostlyZero(3, 4) };
  const mark = (head[0] << 8) | head[1];
  if (mark === 0xfffe || mostlyZero(1, 2)) return { width: 2, littleEndian: true };
  if (mark === 0xfeff || mostlyZero(0, 2)) return { width: 2, littleEndian: false };
  return undefined;
}

function decode(bytes: Uint8Array, wide: ReturnType<typeof wideEncoding>): string {
  if (wide) {
    // No digit or separator lies beyond 16 bits, so the upper half of UTF-32 can go.
    const isLowHalf = (_: number, i: number): boolean => i % 4 < 2 === wide.littleEndian;
    const units = wide.width === 2 ? bytes : bytes.filter(isLowHalf);
    return new TextDecoder(wide.littleEndian ? 'utf-16le' : 'utf-16be').decode(units);
  }
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // Code pages differ only in letters, and those occur only in titles.
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/** A header may hold a stray control character. One byte in ten of random data is one. */
function isBinary(text: string): boolean {
  const isControl = (character: string): boolean =>
    character < ' ' && !'\t\n\v\f\r\x1a'.includes(character);
  return [...text].filter(isControl).length > 0.02 * text.length;
}

/** The text in consecutive pieces, so that none of it need be kept. None if the source is not text. */
export function* textPieces(source: ByteSource): Generator<string, undefined> {
  const head = readBytes(source, 0, Math.min(source.size, SNIFFED_BYTES));
  const wide = wideEncoding(head);
  if (isBinary(decode(head, wide))) return;
  let offset = 0;
  do {
    const bytes = readBytes(source, offset, Math.min(PIECE_BYTES, source.size - offset));
    // A character of UTF-8 must not be cut in two.
    const whole = wide || offset + bytes.length === source.size;
    const length = (!whole && bytes.findLastIndex((byte) => byte < 0x80) + 1) || bytes.length;
    // Stray byte-order marks come from joining files, and Ctrl-Z ends a DOS file.
    yield decode(bytes.subarray(0, length), wide).replaceAll('\ufeff', '').replaceAll('\x1a', '');
    offset += length;
  } while (offset < source.size);
}

/** Undefined if the source is not text. */
export function textStart(source: ByteSource): string | undefined {
  return textPieces(source).next().value;
}

/** Undefined if the source is not text. */
export function readText(source: ByteSource): string | undefined {
  if (textStart(source) === undefined) return undefined;
  checkLimit(`${source.name}: the byte count of a text file`, source.size, MAX_TEXT_BYTES);
  return [...textPieces(source)].join('');
}

export function* linesOf(name: string, pieces: Iterable<string>): Generator<string> {
  let [unfinished, afterReturn] = ['', false];
  for (const piece of pieces) {
    const lines = (afterReturn ? piece.replace(/^\n/, '') : piece).split(/\r\n|[\r\n]/);
    afterReturn = piece.endsWith('\r');
    lines[0] = unfinished + lines[0];
    checkLimit(`${name}: the length of a line`, lines[0].length, MAX_TEXT_BYTES);
    unfinished = lines.pop()!;
    yield* lines;
  }
  yield unfinished;
}
