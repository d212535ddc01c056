// JSON as a person types it: with comments, trailing commas, any quotes, and names without them.
// A mistake gets one line that says where it is.
import { InputError } from '../../core/errors.js';
import type { ByteSource } from '../bytes/source.js';
import { readText } from './text.js';

const COMMENT = /(?:\/\/|#).*|\/\*[^]*?(?:\*\/|$)/;
const STRING = /"(?:[^"\\\r\n]|\\.)*"?|['‘’][^'‘’\r\n]*['‘’]?|[“”„][^“”"\r\n]*[“”"]?/;
/** A mark, or any other run of characters. */
const OTHER = /[{}[\]:,]|\/|[^\s{}[\]:,"#/]+/;
const TOKEN = /* @__PURE__ */ new RegExp(
  `(${COMMENT.source})|${STRING.source}|${OTHER.source}`,
  'g',
);
/** A leading zero is left out: in [0,05] it shows a decimal comma. */
const NUMBER = /^[+-]?((0|[1-9]\d*)(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const WORDS: Record<string, unknown> = { true: true, false: false, null: null, none: null };
const QUOTED_LENGTH = 24;
const MAX_DEPTH = 64;

export function typedNumber(text: string): number | undefined {
  const plain = text.trim().replaceAll('−', '-');
  return NUMBER.test(plain) ? Number(plain) : undefined;
}

function stringIn(token: string): string | undefined {
  if (!token.startsWith('"'))
    return /^(?:['‘’](.*)['‘’]|[“”„](.*)[“”"])$/.exec(token)?.slice(1).join('');
  try {
    return JSON.parse(token);
  } catch {
    return undefined;
  }
}

function scalarIn(token: string): unknown {
  const word = token.toLowerCase();
  return Object.hasOwn(WORDS, word) ? WORDS[word] : (typedNumber(token) ?? stringIn(token));
}

function parse(name: string, text: string): unknown {
  const tokens = text.matchAll(TOKEN);
  let [token, at] = ['', 0];
  function fail(fault: string): never {
    const lines = text.slice(0, at).split(/\r\n?|\n/);
    const [line, column] = [lines.length, lines.at(-1)!.length + 1];
    const message = `${name} is not JSON: line ${line}, column ${column} ${fault}`;
    throw new InputError('corrupt-file', message, { path: name, line });
  }
  function advance(): void {
    let match;
    do {
      match = tokens.next().value;
      [token, at] = match ? [match[0], match.index] : ['', text.trimEnd().length];
      if (token.startsWith('/*') && !token.endsWith('*/')) fail('opens a comment that never ends.');
    } while (match?.[1]);
  }
  function expect(found: boolean, wanted: string): void {
    if (found) return advance();
    const what = token ? `has ${token.slice(0, QUOTED_LENGTH)}` : 'ends the file';
    fail(`${what} where ${wanted} should be.`);
  }
  function readItems(close: string, readItem: () => void): void {
    advance();
    while (token !== close) {
      readItem();
      if (token !== close) expect(token === ',', `a comma or ${close}`);
    }
    advance();
  }
  function readValue(depth: number): unknown {
    if (depth > MAX_DEPTH) fail('is nested too deeply.');
    if (token === '[') {
      const list: unknown[] = [];
      readItems(']', () => list.push(readValue(depth + 1)));
      return list;
    }
    if (token === '{') {
      const fields = new Map<string, unknown>();
      readItems('}', () => {
        const key = /^[a-z_]\w*$/i.test(token) ? token : stringIn(token);
        if (fields.has(key!)) fail(`gives ${token} a second time.`);
        expect(key !== undefined, 'a name');
        expect(token === ':', 'a colon');
        fields.set(key!, readValue(depth + 1));
      });
      return Object.fromEntries(fields);
    }
    const scalar = scalarIn(token);
    expect(scalar !== undefined, 'a value');
    return scalar;
  }
  advance();
  const value = readValue(0);
  expect(token === '', 'the end of the file');
  return value;
}

export function readJson(source: ByteSource): unknown {
  const { name } = source;
  const text = readText(source);
  if (text !== undefined) return parse(name, text);
  throw new InputError('corrupt-file', `${name} is not JSON, or any other text.`, { path: name });
}
