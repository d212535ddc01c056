// JSON as a person types it. A mistake gets one line that says where it is.
import parse from 'json5/lib/parse.js';
import { InputError } from '../../core/errors.js';
import type { ByteSource } from '../bytes/source.js';
import { readText } from './text.js';

/** What word processors and Python write, in JSON5's spelling. A rig has no free text that this could change. */
function asJson5(text: string): string {
  return text
    .replace(/\r\n?/g, '\n')
    .replace(/(?:\/\/|#).*|\/\*[^]*?(?:\*\/|$)/g, (comment) =>
      comment.startsWith('/*') && !comment.endsWith('*/') ? comment : comment.replace(/./g, ' '),
    )
    .replace(/[“”„]/g, '"')
    .replace(/[‘’]/g, "'")
    .replaceAll('−', '-')
    .replace(/\b(true|false|null|none)\b/gi, (word) => word.toLowerCase().replace('none', 'null'));
}

export function readJson(source: ByteSource): unknown {
  const { name } = source;
  const fail = (fault: string, line?: number): InputError =>
    new InputError('corrupt-file', `${name} is not JSON: ${fault}.`, { path: name, line });
  const given = readText(source);
  if (given === undefined) throw fail('it is no text in UTF-8 or UTF-16');
  const text = asJson5(given);
  // The parser keeps the last of two values of one name, in silence.
  const unmet = new Map<string, number>();
  const count = (key: string, step: number) => unmet.set(key, (unmet.get(key) ?? 0) + step);
  for (const [, key] of text.matchAll(/[{,]\s*["']?(\w+)["']?\s*:/g)) count(key, 1);
  let value: unknown;
  try {
    value = parse(text, (key, entry) => count(key, -1) && entry);
  } catch (error) {
    const { message, lineNumber } = error as Error & { lineNumber?: number };
    const fault = message.replace(/^JSON5: (.*) at (\d+):(\d+)$/, '$1 in line $2, column $3');
    throw fail(lineNumber ? fault : 'it is nested too deeply', lineNumber);
  }
  const [repeated] = [...unmet].find(([, left]) => left > 0) ?? [];
  if (repeated) throw fail(`it gives "${repeated}" a second time`);
  return value;
}
