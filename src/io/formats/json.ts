// JSON that a person typed. A mistake gets one line that says where it is.
import { InputError } from '../../core/errors.js';
import type { ByteSource } from '../bytes/source.js';
import { readText } from './text.js';

/** A string, a mark, or any other run of characters. */
const TOKEN = /"(?:[^"\\\r\n]|\\.)*"?|[{}[\]:,]|[^\s{}[\]:,"]+/g;
const CLOSERS = new Map([
  ['{', '}'],
  ['[', ']'],
]);
const QUOTED_LENGTH = 24;
const MAX_DEPTH = 64;

function isScalar(token: string): boolean {
  try {
    return JSON.parse(token) !== undefined;
  } catch {
    return false;
  }
}

function hint(token: string, previous = ''): string {
  if (/^(\/[/*]|#)/.test(token)) return ' JSON has no comments.';
  if (/^['‘’“”„]/.test(token)) return ' JSON needs straight double quotes.';
  if (previous === ',' && /^[\]}]/.test(token)) return ' Remove the comma before it.';
  return '';
}

/** JSON.parse does not say where it stopped on every engine, and keeps the last of two equal names. */
function checkSyntax(name: string, text: string): void {
  const tokens = text.matchAll(TOKEN);
  let [token, previous, at] = ['', '', 0];
  function advance(): void {
    const match = tokens.next().value;
    previous = token;
    [token, at] = match ? [match[0], match.index] : ['', text.trimEnd().length];
  }
  function fail(fault: string): never {
    const lines = text.slice(0, at).split(/\r\n?|\n/);
    const [line, column] = [lines.length, lines.at(-1)!.length + 1];
    const message = `${name} is not JSON: line ${line}, column ${column} ${fault}`;
    throw new InputError('corrupt-file', message, { path: name, line });
  }
  function expect(found: boolean, wanted: string): void {
    if (found) return advance();
    const what = token ? `has ${token.slice(0, QUOTED_LENGTH)}` : 'ends the file';
    fail(`${what} where ${wanted} should be.${hint(token, previous)}`);
  }
  function skipValue(depth: number): void {
    if (depth > MAX_DEPTH) fail('is nested too deeply.');
    const close = CLOSERS.get(token);
    if (!close) return expect(isScalar(token), 'a value');
    const names = new Set<string>();
    advance();
    for (let first = true; token !== close; first = false) {
      if (!first) expect(token === ',', `a comma or ${close}`);
      if (close === '}') {
        if (names.has(token)) fail(`gives ${token} a second time.`);
        names.add(token);
        expect(token.startsWith('"') && isScalar(token), 'a name in double quotes');
        expect(token === ':', 'a colon');
      }
      skipValue(depth + 1);
    }
    advance();
  }
  advance();
  skipValue(0);
  expect(token === '', 'the end of the file');
}

export function readJson(source: ByteSource): unknown {
  const { name } = source;
  const text = readText(source);
  if (text === undefined) {
    throw new InputError('corrupt-file', `${name} is not JSON, or any other text.`, { path: name });
  }
  checkSyntax(name, text);
  // Between the tokens there may be spaces that JSON does not know, such as the no-break space.
  return JSON.parse(text.match(TOKEN)!.join(''));
}
