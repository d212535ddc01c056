// Decides what each axis of an array means: from the `axes` option, or else from its shape.
import { warn } from '../../core/task.js';
import { optionName } from '../../core/wording.js';
import type { Catalog, StoredArray } from '../arrays/stored.js';
import { formatVersion } from '../formats/open.js';
import { namedAxes } from './axes.js';
import type { Reading } from './options.js';
import { isSymmetric } from './reciprocal.js';
import { describeArray, unclear } from './select.js';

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

/** The reverse of our order has the shape of source,receiver,frequency too, which gives a turned picture. */
function checkPairOrder(
  catalog: Catalog,
  array: StoredArray,
  axes: string[],
  options: Reading,
): void {
  const [source, receiver] = ['source', 'receiver'].map((axis) => axes.indexOf(axis));
  if (source <= receiver || array.shape[source] !== array.shape[receiver]) return;
  if (isSymmetric(catalog, array, axes, options)) return;
  const swapped = axes.with(source, 'receiver').with(receiver, 'source');
  throw unclear(
    catalog,
    `either the sources or the receivers of "${array.name}" could come first`,
    ['axes', `to choose "${swapped}" or "${axes}"`],
  );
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
  if (!given) checkPairOrder(catalog, array, axes, options);
  if (!given && !rules.reversed && axes[0] === 'x') {
    // Nothing in the values can confirm this, and the other reading mirrors the picture.
    warn(options, {
      code: 'reversed-axes',
      message: `${catalog.name}: reading ${describeArray(array)} as ${axes}, the reverse of our order. Use ${optionName('axes')} to confirm or change that.`,
    });
  }
  return axes;
}
