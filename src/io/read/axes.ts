// Decides what each axis of an array means: from the `axes` option, or else from its shape.
import { warn } from '../../core/task.js';
import { optionName } from '../../core/wording.js';
import type { Catalog, StoredArray } from '../arrays/stored.js';
import { formatVersion } from '../formats/open.js';
import { badReadOption, type Reading } from './options.js';
import { describeArray, leafOf, unclear } from './select.js';

export const DATA_AXES = ['sample', 'frequency', 'source', 'receiver'];
const TRACE_AXES = ['sample', 'source', 'receiver', 'time'];
export const MEDIUM_AXES = ['sample', 'y', 'x'];

const SPELLINGS: Record<string, RegExp> = {
  sample: /^(n|samples?|batch|slices?)$/,
  frequency: /^(f|freqs?|frequency|frequencies)$/,
  source: /^(s|src|sources?|tx|angles?)$/,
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

export interface AxisRules {
  /** Our order, with and without the axes that may be left out. */
  orders: string[][];
  fits(extent: (axis: string) => number): boolean;
  /** What `fits` asks for, in words. */
  expected: string;
  /** Settles a shape that fits both ways round. */
  reversed?: boolean;
}

function fitting(array: StoredArray, axes: string[], rules: AxisRules): boolean {
  // MATLAB drops trailing axes of length 1, so more may be named than the array has.
  const spare = array.shape.slice(axes.length).every((extent) => extent === 1);
  return spare && rules.fits((axis) => array.shape[axes.indexOf(axis)] ?? 1);
}

function inferAxes(catalog: Catalog, array: StoredArray, rules: AxisRules): string[] | undefined {
  const orders = rules.orders.filter((order) => order.length === array.shape.length);
  const forward = orders.find((order) => fitting(array, order, rules));
  const backward = orders
    .map((order) => [...order].reverse())
    .find((order) => fitting(array, order, rules));
  if (!forward || !backward) return forward ?? backward;
  if (rules.reversed !== undefined) return rules.reversed ? backward : forward;
  const fromMatlab =
    array.columnMajor && !catalog.format.startsWith('np') && formatVersion(catalog) === undefined;
  if (!fromMatlab || forward.length === 2) return forward;
  throw unclear(catalog, `the axes of "${array.name}" could run either way`, [
    'axes',
    `to choose "${forward}" or "${backward}"`,
  ]);
}

export function resolveAxes(
  catalog: Catalog,
  array: StoredArray,
  given: string[] | undefined,
  rules: AxisRules,
  options: Reading,
): string[] {
  const [wanted, spare] = [false, true].map((isPart) =>
    rules.orders[0].filter((axis) => (axis === 'part') === isPart),
  );
  given ??= namedAxes(array, wanted, spare).find((order) => fitting(array, order, rules));
  const axes = given ?? inferAxes(catalog, array, rules);
  if (!axes || !fitting(array, axes, rules)) {
    const reading = given ? `, read as ${given},` : '';
    throw unclear(
      catalog,
      `the shape of ${describeArray(array)}${reading} does not give ${rules.expected}`,
      ['axes', `if its axes are not "${given ?? rules.orders[0]}"`],
      'bad-shape',
    );
  }
  if (!given && !rules.reversed && ['receiver', 'x'].includes(axes[0])) {
    // Nothing in the values can confirm this, and the other reading turns or mirrors the picture.
    warn(options, {
      code: 'reversed-axes',
      message: `${catalog.name}: reading ${describeArray(array)} as ${axes}, the reverse of our order. Use ${optionName('axes')} to confirm or change that.`,
    });
  }
  return axes;
}
