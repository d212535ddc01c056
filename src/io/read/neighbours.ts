// The settings that go with one array. One that is present but unreadable is an error, never absent.
import { elementCount } from '../../core/arrays.js';
import { computedArray } from '../arrays/computed.js';
import { type Catalog, type StoredArray, type Unread } from '../arrays/stored.js';
import { parseNumberList } from '../formats/cells.js';
import { checkLimit, MAX_SETTING_NUMBERS } from '../limits.js';
import { groupsIn, joinedArrays, leafOf, unclear, unreadable, type Remedy } from './select.js';

const QUOTED_LENGTH = 40;

/** `leaves` are the names of a setting, in lower case and in order of preference. */
export interface Neighbours {
  catalog: Catalog;
  /** A text that spells out numbers counts as an array of them. */
  array(leaves: string[], remedy?: Remedy): StoredArray | undefined;
  /** A row, a column or a scalar, in full precision. */
  vector(leaves: string[], remedy?: Remedy): number[] | undefined;
  scalar(leaves: string[], remedy?: Remedy): number | undefined;
  text(leaf: string): string | undefined;
  /** The entry for which `array` would throw. */
  obstacle(leaves: string[]): Unread | undefined;
}

/** Lowest among the anchor's attributes, then in its group, then in the groups above, then anywhere. */
function distance({ name }: { name: string }, anchor: string): number {
  const group = name.slice(0, name.lastIndexOf('/') + 1);
  return `${anchor}/`.startsWith(group) ? -group.length : 1;
}

/** The entries with the first of the `leaves` that any has, that lie closest to `anchor`. */
function nearest<T extends { name: string }>(entries: T[], leaves: string[], anchor: string): T[] {
  for (const leaf of leaves) {
    const matches = entries.filter(({ name }) => leafOf(name) === leaf);
    const least = matches.reduce(
      (best, match) => Math.min(best, distance(match, anchor)),
      Infinity,
    );
    if (matches.length) return matches.filter((match) => distance(match, anchor) === least);
  }
  return [];
}

/** Reads a small real array whole, in the order of its memory. */
export function readSmall(catalog: Catalog, array: StoredArray): number[] {
  if (array.complex) {
    throw unclear(catalog, `"${array.name}" must be real`, undefined, 'bad-value');
  }
  checkLimit(
    `${catalog.name}: the length of "${array.name}"`,
    elementCount(array.shape),
    MAX_SETTING_NUMBERS,
  );
  return Array.from(array.read());
}

function numbersInText(catalog: Catalog, name: string): StoredArray | Unread {
  const text = catalog.texts.get(name)!();
  checkLimit(`${catalog.name}: the length of "${name}"`, text.length, MAX_SETTING_NUMBERS);
  const numbers = parseNumberList(text);
  if (!numbers) return { name, kind: `the text "${text.slice(0, QUOTED_LENGTH)}"` };
  const header = { name, shape: [numbers.length], complex: false };
  return computedArray(catalog, header, () => Float64Array.from(numbers));
}

/** Groups of small things, such as radius.value and radius.unit. One that holds data is no setting. */
function settingGroups(catalog: Catalog, arrays: StoredArray[], anchor: string): Unread[] {
  const large = arrays.filter(({ shape, complex }) => shape.length > (complex ? 1 : 2));
  const withData = [anchor, ...large.map(({ name }) => name)];
  const above = new Set(withData.flatMap((name) => name.split('/').slice(0, -1)));
  return groupsIn(catalog).filter(({ name }) => !above.has(name.split('/').at(-1)!));
}

export function neighboursOf(catalog: Catalog, anchor: string): Neighbours {
  const arrays = joinedArrays(catalog);
  const texts = [...catalog.texts.keys()].map((name) => ({ name }));
  const groups = settingGroups(catalog, arrays, anchor);

  function find(leaves: string[]): (StoredArray | Unread)[] {
    const matches = nearest(arrays, leaves, anchor);
    const [rival] = nearest([...catalog.others, ...texts, ...groups], leaves, anchor);
    if (!rival) return matches;
    if (matches.length > 0) {
      const farther = distance(rival, anchor) - distance(matches[0], anchor);
      const rank = ({ name }: { name: string }): number => leaves.indexOf(leafOf(name));
      // A text or a group with another name of the setting is more likely a remark.
      const preferred = catalog.others.includes(rival as Unread) && rank(rival) < rank(matches[0]);
      if (farther > 0 || (farther === 0 && !preferred)) return matches;
    }
    return ['kind' in rival ? (rival as Unread) : numbersInText(catalog, rival.name)];
  }

  const neighbours: Neighbours = {
    catalog,
    obstacle: (leaves) => find(leaves).find((entry) => 'kind' in entry),
    array(leaves, remedy) {
      const [entry, second] = find(leaves);
      if (entry && 'kind' in entry) throw unreadable(catalog, entry, remedy);
      if (!second) return entry;
      throw unclear(catalog, `several arrays are named "${leafOf(entry.name)}"`, remedy);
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
      const [entry] = nearest([...texts, ...arrays, ...catalog.others, ...groups], [leaf], anchor);
      if (!entry || catalog.texts.has(entry.name)) return entry && catalog.texts.get(entry.name)!();
      const kind = 'kind' in entry ? (entry as Unread).kind : 'numeric';
      throw unreadable(catalog, { name: entry.name, kind }, undefined, 'one text');
    },
  };
  return neighbours;
}
