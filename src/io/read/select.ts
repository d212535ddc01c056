// Finds arrays by name, and says what a file holds when that fails.
import { InputError, type InputErrorCode } from '../../core/errors.js';
import { printable } from '../../core/text.js';
import { listed, optionName } from '../../core/wording.js';
import { areParts, joinParts } from '../arrays/stored.js';
import type { Catalog, StoredArray, Unread } from '../arrays/stored.js';
import { VERSION_NAME } from '../limits.js';
import { type Reading } from './options.js';
import { joinPolar } from './polar.js';

const MAX_LISTED = 24;
/** Patterns for the name of a real part, each with its imaginary partner's. */
const PART_NAMES: [RegExp, string[]][] = [
  [/^(.*?)([_./ -]?)(?:real|re)()$/, ['imag', 'im', 'imaginary']],
  [/^(.*?)([_./])r()$/, ['i']],
  [/^(.*\/|)()(?:real|re)([_. -]?[^/]+)$/, ['imag', 'im']],
];

export type Remedy = [option: keyof Reading, advice: string];

export function leafOf(name: string): string {
  return name.slice(name.lastIndexOf('/') + 1).toLowerCase();
}

export function describeArray({ name, type, shape }: StoredArray): string {
  return `"${name}" (${type} [${shape.join(', ')}])`;
}

export function describeUnread({ name, kind }: Unread): string {
  return `${name} (${kind})`;
}

/** An error that lists what the file holds and, if one can help, the option to give. */
export function unclear(
  catalog: Catalog,
  problem: string,
  remedy?: Remedy,
  code: InputErrorCode = 'ambiguous-file',
): InputError {
  const arrays = catalog.arrays.filter(({ name }) => name !== VERSION_NAME);
  const entries = [...arrays.map(describeArray), ...catalog.others.map(describeUnread)];
  const holds = listed(entries, MAX_LISTED) || 'no arrays';
  const advice = remedy ? ` Use ${optionName(remedy[0])} ${remedy[1]}.` : '';
  return new InputError(code, `${catalog.name}: ${problem}. It holds ${holds}.${advice}`, {
    file: catalog.name,
    option: remedy?.[0],
  });
}

/** The error for an entry that is needed and present, but not in a form that we read. */
export function unreadable(
  catalog: Catalog,
  { name, kind }: Unread,
  remedy?: Remedy,
  form = 'plain numbers',
): InputError {
  const problem = `"${name}" (${kind}) cannot be read. Store it in this file as ${form}`;
  return unclear(catalog, problem, remedy, 'unsupported');
}

/** The groups, structs and records that have members. */
export function groupsIn(catalog: Catalog): Unread[] {
  const entries = [...catalog.arrays, ...joinedArrays(catalog), ...catalog.others];
  const names = new Set([...entries.map(({ name }) => name), ...catalog.texts.keys()]);
  const groups = new Set(
    [...names].flatMap((name) =>
      Array.from(name.matchAll(/\//g), ({ index }) => name.slice(0, index)),
    ),
  );
  return [...groups].flatMap((name) =>
    names.has(name) ? [] : { name, kind: 'a group or struct' },
  );
}

/** What the imaginary part of a real part may be named, in lower case. */
function partnerNames(name: string): string[] {
  return PART_NAMES.flatMap(([pattern, partners]) => {
    const [matched, before, joint, after] = pattern.exec(name.toLowerCase()) ?? [];
    return matched ? partners.map((part) => before + joint + part + after) : [];
  });
}

/** Throws if a real array has an imaginary part that would be dropped. */
export function checkImaginaryPart(catalog: Catalog, { name, complex }: StoredArray): void {
  const wanted = [`${name}_imag`.toLowerCase(), ...(complex ? [] : partnerNames(name))];
  const texts = [...catalog.texts.keys()].map((text) => ({ name: text, kind: 'a text' }));
  const part = [...catalog.others, ...texts, ...groupsIn(catalog)].find((entry) =>
    wanted.includes(entry.name.toLowerCase()),
  );
  if (part) throw unreadable(catalog, part);
}

/** The unread entry that is named `leaf`, or is one of its two parts, unless an array has that name. */
export function unreadNamed(catalog: Catalog, leaf: string): Unread | undefined {
  if (joinedArrays(catalog).some(({ name }) => leafOf(name) === leaf)) return undefined;
  const pattern = new RegExp(`(^|/)${leaf}([_./ -]?(re|real|im|imag|imaginary))?$`, 'i');
  return catalog.others.find(({ name }) => pattern.test(name));
}

/** The catalog's arrays, with each pair such as data_real and data_imag joined into one. */
export function joinedArrays({ arrays }: Catalog): StoredArray[] {
  const byName = new Map(arrays.map((array) => [array.name.toLowerCase(), array]));
  const joined: StoredArray[] = [];
  const used = new Set<StoredArray>();
  for (const real of arrays) {
    for (const [pattern, partners] of PART_NAMES) {
      const [matched, before, joint, after] = pattern.exec(real.name.toLowerCase()) ?? [];
      if (!matched || used.has(real)) continue;
      const imaginary = partners
        .map((part) => byName.get(before + joint + part + after))
        .find(Boolean);
      if (!imaginary || !areParts(real, imaginary)) continue;
      const rest = real.name.slice(real.name.length - after.length).replace(/^[_. -]/, '');
      joined.push(joinParts(real.name.slice(0, before.length) + rest || 'data', real, imaginary));
      used.add(real).add(imaginary);
    }
  }
  return [...arrays.filter((array) => !used.has(array)), ...joined];
}

/** MATLAB's dots stand for "/", and a control character may be spelt as the command shows it. */
export function bestMatches<T extends { name: string }>(entries: T[], variable: string): T[] {
  const plain = (name: string): string =>
    `/${printable(name).toLowerCase().replace(/^\//, '')}`.replaceAll('.', '/');
  const matches = [
    entries.filter(({ name }) => name === variable.replace(/^\//, '')),
    entries.filter(({ name }) => plain(name) === plain(variable)),
    entries.filter(({ name }) => plain(name).endsWith(plain(variable))),
  ];
  return matches.find((found) => found.length > 0) ?? [];
}

export function arraysNamed(catalog: Catalog, variable: string): StoredArray[] {
  return bestMatches([...new Set([...catalog.arrays, ...joinedArrays(catalog)])], variable);
}

/** The array that the `variable` option names. */
export function namedArray(catalog: Catalog, variable: string): StoredArray {
  const matches = arraysNamed(catalog, variable);
  if (matches.length === 1) return matches[0];
  if (matches.length === 0 && /^[^+]+\+[^+]+$/.test(variable)) {
    const [real, imaginary] = variable.split('+').map((part) => namedArray(catalog, part.trim()));
    if (areParts(real, imaginary))
      return joinPolar(catalog, [real, imaginary]) ?? joinParts(variable, real, imaginary);
    throw unclear(
      catalog,
      `"${variable}" needs two real arrays of one shape`,
      undefined,
      'bad-shape',
    );
  }
  const [unread] = matches.length ? [] : bestMatches(catalog.others, variable);
  if (unread) throw unreadable(catalog, unread);
  const problem = `${matches.length ? 'several arrays are' : 'no numeric array is'} named "${variable}"`;
  const code = matches.length ? 'ambiguous-file' : 'not-found';
  throw unclear(catalog, problem, ['variable', 'to name one of these in full'], code);
}
