// Bare rows of text, which fold all the axes of the data into two.
import { elementCount } from '../../core/arrays.js';
import type { Catalog, StoredArray } from '../arrays/stored.js';
import { parseAxes } from '../read/axes.js';
import { antennasOf } from '../read/columns.js';
import type { Reading } from '../read/options.js';
import { unclear } from '../read/select.js';
import type { Labels } from './pattern.js';

export const isMatrix = ({ format, arrays }: Catalog): boolean =>
  format === 'text' && arrays[0].name === 'data';

/** The values with the axes that the caller names. The first ones run down the rows, and the rest along them. */
export function unfolded(catalog: Catalog, labels: Labels, options: Reading): StoredArray {
  const [array] = catalog.arrays;
  const [rows, columns] = array.shape;
  const axes = parseAxes(options).data!.filter((axis) => !(axis in labels));
  const { sources, receivers } = antennasOf(catalog, options);
  const known: Record<string, number | undefined> = {
    source: sources,
    receiver: receivers,
    frequency: options.frequencies?.length,
    part: 2,
  };
  /** At most one of `some` may have an extent that only their `count` gives. */
  function extentsOf(some: string[], count: number): number[] | undefined {
    const rest = count / elementCount(some.map((axis) => known[axis] ?? 1));
    const extents = some.map((axis) => known[axis] ?? rest);
    const clear = some.filter((axis) => !known[axis]).length < 2;
    return clear && Number.isInteger(rest) && elementCount(extents) === count ? extents : undefined;
  }
  for (const cut of [...axes.keys()].map((i) => (i + 1) % axes.length)) {
    const [down, along] = [
      extentsOf(axes.slice(0, cut), rows),
      extentsOf(axes.slice(cut), columns),
    ];
    if (down && along) return { ...array, shape: [...down, ...along] };
  }
  const wanted = axes.map((axis) => `${known[axis] ?? 'any'} of ${axis}`).join(' × ');
  const advice =
    array.complex || axes.includes('part')
      ? 'to name the axes, with the slowest first'
      : `with "part" where real and imaginary parts alternate, as in "${axes},part"`;
  const problem = `${rows} rows of ${columns} values do not give ${wanted}`;
  throw unclear(catalog, problem, ['axes', advice], 'bad-shape');
}
