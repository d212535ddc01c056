// Finds arrays by name, and says what a file holds when that fails.
import { InputError, type InputErrorCode } from '../../core/errors.js';
import { areParts, joinParts, product } from '../arrays/stored.js';
import type { Catalog, StoredArray } from '../arrays/stored.js';
import { checkLimit, MAX_SETTING_NUMBERS, VERSION_NAME } from '../limits.js';
import { optionName, type ReadOptions } from './options.js';

const MAX_LISTED = 24;
/** Patterns for the name of a real part, each with its imaginary partner's. */
const PART_NAMES: [RegExp, string[]][] = [
  [/^(.*?)([_./ -]?)(?:real|re)()$/, ['imag', 'im', 'imaginary']],
  [/^(.*?)([_./])r()$/, ['i']],
  [/^(.*\/|)()(?:real|re)([_. -]?[^/]+)$/, ['imag', 'im']],
];

export function leafOf(name: string): string {
  return name.slice(name.lastIndexOf('/') + 1).toLowerCase();
}

function groupOf(name: string): string {
  return name.slice(0, name.lastIndexOf('/') + 1);
}

export function describeArray({ name, type, shape }: StoredArray): string {
  return `"${name}" (${type} [${shape.join(', ')}])`;
}

/** An error that lists what the file holds and, if one can help, the option to give. */
export function unclear(
  catalog: Catalog,
  problem: string,
  remedy?: [option: keyof ReadOptions, advice: string],
  code: InputErrorCode = 'ambiguous-file',
): InputError {
  const arrays = catalog.arrays.filter(({ name }) => name !== VERSION_NAME);
  const entries = [...arrays.map(describeArray), ...catalog.others];
  const more = entries.length > MAX_LISTED ? ` and ${entries.length - MAX_LISTED} more` : '';
  const holds = entries.slice(0, MAX_LISTED).join(', ') || 'no arrays';
  const advice = remedy ? ` Use ${optionName(remedy[0])} ${remedy[1]}.` : '';
  return new InputError(code, `${catalog.name}: ${problem}. It holds ${holds}${more}.${advice}`, {
    file: catalog.name,
    option: remedy?.[0],
  });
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

/** The arrays that best match a name. MATLAB's dots stand for "/". */
export function arraysNamed(catalog: Catalog, variable: string): StoredArray[] {
  const arrays = [...new Set([...catalog.arrays, ...joinedArrays(catalog)])];
  const plain = (name: string): string =>
    `/${name.toLowerCase().replace(/^\//, '')}`.replaceAll('.', '/');
  const matches = [
    arrays.filter(({ name }) => name === variable.replace(/^\//, '')),
    arrays.filter(({ name }) => plain(name) === plain(variable)),
    arrays.filter(({ name }) => plain(name).endsWith(plain(variable))),
  ];
  return matches.find((found) => found.length > 0) ?? [];
}

/** The array that the `variable` option names. */
export function namedArray(catalog: Catalog, variable: string): StoredArray {
  const matches = arraysNamed(catalog, variable);
  if (matches.length === 1) return matches[0];
  if (matches.length === 0 && /^[^+]+\+[^+]+$/.test(variable)) {
    const [real, imaginary] = variable.split('+').map((part) => namedArray(catalog, part.trim()));
    if (areParts(real, imaginary)) return joinParts(variable, real, imaginary);
    throw unclear(
      catalog,
      `"${variable}" needs two real arrays of one shape`,
      undefined,
      'bad-shape',
    );
  }
  const problem = `${matches.length ? 'several arrays are' : 'no numeric array is'} named "${variable}"`;
  const code = matches.length ? 'ambiguous-file' : 'not-found';
  throw unclear(catalog, problem, ['variable', 'to name one of these in full'], code);
}

/**
 * The entry with one of the `leaves` as its name, in any letter case, that lies closest to `anchor`:
 * among its attributes, then in its group, then in the groups above, then anywhere.
 */
function nearest<T extends { name: string }>(entries: T[], leaves: string[], anchor: string): T[] {
  const distance = ({ name }: T): number =>
    `${anchor}/`.startsWith(groupOf(name)) ? -groupOf(name).length : 1;
  for (const leaf of leaves) {
    const matches = entries.filter(({ name }) => leafOf(name) === leaf);
    const least = matches.reduce((best, match) => Math.min(best, distance(match)), Infinity);
    if (matches.length) return matches.filter((match) => distance(match) === least);
  }
  return [];
}

/** The arrays and texts that go with one array. */
export interface Neighbours {
  catalog: Catalog;
  array(leaves: string[], remedy?: [keyof ReadOptions, string]): StoredArray | undefined;
  /** A row, a column or a scalar, in full precision. */
  vector(leaves: string[], remedy?: [keyof ReadOptions, string]): number[] | undefined;
  scalar(leaves: string[], remedy?: [keyof ReadOptions, string]): number | undefined;
  text(leaf: string): string | undefined;
}

/** Reads a small real array whole, in the order of its memory. */
export function readSmall(catalog: Catalog, array: StoredArray): number[] {
  if (array.complex) {
    throw unclear(catalog, `"${array.name}" must be real`, undefined, 'bad-value');
  }
  checkLimit(
    `${catalog.name}: the length of "${array.name}"`,
    product(array.shape),
    MAX_SETTING_NUMBERS,
  );
  return Array.from(array.read());
}

export function neighboursOf(catalog: Catalog, anchor: string): Neighbours {
  const arrays = joinedArrays(catalog);
  const neighbours: Neighbours = {
    catalog,
    array(leaves, remedy) {
      const matches = nearest(arrays, leaves, anchor);
      if (matches.length < 2) return matches[0];
      throw unclear(catalog, `several arrays are named "${leafOf(matches[0].name)}"`, remedy);
    },
    vector(leaves, remedy) {
      const array = neighbours.array(leaves, remedy);
      if (!array || array.shape.filter((extent) => extent !== 1).length < 2) {
        return array && readSmall(catalog, array);
      }
      throw unclear(catalog, `"${array.name}" must be one row or column`, remedy, 'bad-shape');
    },
    scalar(leaves, remedy) {
      const values = neighbours.vector(leaves, remedy);
      if (!values || values.length === 1) return values?.[0];
      throw unclear(catalog, `"${leaves[0]}" must be one number`, remedy, 'bad-shape');
    },
    text(leaf) {
      const texts = [...catalog.texts].map(([name, text]) => ({ name, text }));
      return nearest(texts, [leaf], anchor)[0]?.text;
    },
  };
  return neighbours;
}
