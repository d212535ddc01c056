// The names of an array's axes, as the `axes` option or the file gives them.
import { offsetOf } from '../../forward/moving-receivers.js';
import type { StoredArray } from '../arrays/stored.js';
import { badReadOption, type Reading } from './options.js';
import { leafOf } from './select.js';

export const DATA_AXES = ['sample', 'frequency', 'source', 'receiver'];
const TRACE_AXES = ['sample', 'source', 'receiver', 'time'];
export const MEDIUM_AXES = ['sample', 'y', 'x'];

const SPELLINGS: Record<string, RegExp> = {
  sample: /^(n|samples?|batch|slices?)$/,
  frequency: /^(f|freqs?|frequency|frequencies)$/,
  source: /^(s|src|sources?|tx|angles?|positions?)$/,
  receiver: /^(r|rec|receivers?|rx|pixels?)$/,
  time: /^(t|times?)$/,
  part: /^(p|parts?|complex)$/,
  y: /^y$/,
  x: /^x$/,
};

function axisSpelt(word: string): string | undefined {
  return Object.keys(SPELLINGS).find((axis) => SPELLINGS[axis].test(word));
}

function parseList(list: string): string[] {
  const text = list.trim().toLowerCase();
  const words = /^[nfsrtpyx]+$/.test(text) && !axisSpelt(text) ? [...text] : text.split(/[\s,]+/);
  const axes = words.map((word) => {
    const axis = axisSpelt(word);
    if (axis) return axis;
    throw badReadOption('axes', `"${word}" is not one of ${Object.keys(SPELLINGS).join(', ')}`);
  });
  const forMedia = axes.includes('x') || axes.includes('y');
  const allowed = forMedia
    ? MEDIUM_AXES
    : axes.includes('time')
      ? TRACE_AXES
      : [...DATA_AXES, 'part'];
  // The parts of a measurement may each have one source or one receiver.
  const needed = forMedia ? ['y', 'x'] : [];
  const distinct = new Set(axes.filter((axis) => allowed.includes(axis)));
  if (distinct.size === axes.length && needed.every((axis) => distinct.has(axis))) return axes;
  throw badReadOption(
    'axes',
    `"${list}" must name ${forMedia ? 'y and x' : 'source and receiver'}, and only ${allowed.join(', ')}, once each`,
  );
}

export function parseAxes({ axes }: Reading): { data?: string[]; medium?: string[] } {
  const lists = axes === undefined ? [] : String(axes).split('/').map(parseList);
  return {
    data: lists.find((list) => !list.includes('x')),
    medium: lists.find((list) => list.includes('x')),
  };
}

/** Those of an array that holds a whole measurement. */
export function dataAxes(options: Reading): string[] | undefined {
  const { data } = parseAxes(options);
  if (!data || (data.includes('source') && data.includes('receiver'))) return data;
  // A lone receiver needs no axis.
  if (data.includes('source') && (data.includes('time') || offsetOf(options.rig)))
    return [...data, 'receiver'];
  throw badReadOption(
    'axes',
    `"${data}" must name source and receiver, unless a pattern such as {source} numbers them`,
  );
}

/**
 * The readings that the file's own names for the axes allow. It must name the last two of `wanted`.
 * Up to two axes with names that we do not know take the other roles.
 */
export function namedAxes(array: StoredArray, wanted: string[], spare: string[] = []): string[][] {
  const named = (array.dimensions?.() ?? []).map((name) => {
    const axis = axisSpelt(leafOf(name).replace(/_(angles?|index|id)$/, ''));
    return axis && [...wanted, ...spare].includes(axis) ? axis : '';
  });
  const unknown = named.filter((axis) => !axis).length;
  const distinct = new Set(named.filter(Boolean)).size + unknown === named.length;
  if (!distinct || unknown > 2 || !wanted.slice(-2).every((axis) => named.includes(axis)))
    return [];
  const completions = (axes: string[]): string[][] => {
    if (!axes.includes('')) return [axes];
    const free = [...wanted, ...spare].filter((axis) => !axes.includes(axis));
    return free.flatMap((axis) => completions(axes.with(axes.indexOf(''), axis)));
  };
  return completions(named);
}

/** Whether `axes` runs against our order, as MATLAB shows an array that NumPy wrote. */
export function isReversed(axes: string[]): boolean {
  const ranks = axes.map((axis) => DATA_AXES.indexOf(axis)).filter((rank) => rank >= 0);
  return ranks.every((rank, i) => i === 0 || rank < ranks[i - 1]);
}
