// Text in UTF-8, or in the UTF-16 that Excel and PowerShell announce by a byte-order mark.
import { type ByteSource, hasSignature, pieces } from '../bytes/source.js';
import { checkLimit, MAX_TEXT_BYTES } from '../limits.js';

const SNIFFED_CHARACTERS = 4096;
const PIECE_BYTES = 2 ** 16;
const MARKS = { 'utf-16le': '\xff\xfe', 'utf-16be': '\xfe\xff' };

/** A header may hold a stray control character. One byte in ten of random data is one. */
function isBinary(text: string): boolean {
  const isControl = (character: string): boolean =>
    character < ' ' && !'\t\n\v\f\r'.includes(character);
  return [...text].filter(isControl).length > 0.02 * text.length;
}

/**
 * The text in consecutive pieces, so that none of it need be kept. A code page's own letters come out
 * as U+FFFD, which does no harm, since they occur only in titles.
 */
export function* textPieces(source: ByteSource): Generator<string, undefined> {
  const [encoding] = Object.entries(MARKS).find(([, mark]) => hasSignature(source, mark)) ?? [];
  const decoder = new TextDecoder(encoding);
  // Stray byte-order marks come from joining files, and Ctrl-Z ends a DOS file.
  for (const piece of pieces(source, PIECE_BYTES))
    yield decoder.decode(piece, { stream: true }).replaceAll('\ufeff', '').replaceAll('\x1a', '');
}

/** Undefined if the source is not text. */
export function textStart(source: ByteSource): string | undefined {
  const start = textPieces(source).next().value ?? '';
  return isBinary(start.slice(0, SNIFFED_CHARACTERS)) ? undefined : start;
}

/** Undefined if the source is not text. */
export function readText(source: ByteSource): string | undefined {
  if (textStart(source) === undefined) return undefined;
  checkLimit(`${source.name}: the byte count of a text file`, source.size, MAX_TEXT_BYTES);
  return [...textPieces(source)].join('');
}

export function* linesOf(name: string, text: Iterable<string>): Generator<string> {
  let [unfinished, afterReturn] = ['', false];
  for (const piece of text) {
    const lines = (afterReturn ? piece.replace(/^\n/, '') : piece).split(/\r\n|[\r\n]/);
    afterReturn = piece.endsWith('\r');
    lines[0] = unfinished + lines[0];
    checkLimit(`${name}: the length of a line`, lines[0].length, MAX_TEXT_BYTES);
    unfinished = lines.pop()!;
    yield* lines;
  }
  yield unfinished;
}
