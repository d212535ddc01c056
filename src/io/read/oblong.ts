// A map with sides of different lengths, as the square medium that the solver needs.
import { InputError } from '../../core/errors.js';
import { warn } from '../../core/task.js';
import type { Medium } from '../../core/types.js';
import { resolveDomain } from '../../forward/rig-description.js';
import type { Neighbours } from './neighbours.js';
import type { Reading } from './options.js';
import { unclear } from './select.js';

/** The nodes across the rig's domain, if the file's `spacing`, in metres or millimetres, fills it evenly. */
function nodesAcross(near: Neighbours, longest: number, { rig = {} }: Reading): number | undefined {
  const [pitch, other = pitch] = near.vector(['spacing', 'pixel_size', 'dx']) ?? [];
  if (Math.abs(other / pitch - 1) > 1e-3)
    throw unclear(near.catalog, 'its pixels are not square', undefined, 'bad-value');
  const side = resolveDomain(rig)?.side ?? NaN;
  return [1, 1e3]
    .map((perMetre) => (side * perMetre) / pitch + 1)
    .filter((nodes) => Math.abs(nodes - Math.round(nodes)) < 0.01)
    .map(Math.round)
    .find((nodes) => nodes > longest / 4 && nodes < 4 * longest);
}

export interface Square {
  size: number;
  /** The coordinates of one side, continued across the square. */
  continued(nodes: number[]): number[];
  /** `medium` has [rows, columns] values in each map. */
  place(medium: Medium): Medium;
}

/** The map lies in the middle, with background round it. */
export function squareAround(
  near: Neighbours,
  [rows, columns]: number[],
  options: Reading,
): Square {
  const file = near.catalog.name;
  const longest = Math.max(rows, columns);
  const fitted = nodesAcross(near, longest, options);
  const size = fitted ?? longest;
  const margin = (extent: number): number => Math.floor((size - extent) / 2);
  if (!fitted) {
    const message = `${file} has ${rows} × ${columns} values. They are padded with background to ${size} × ${size}, which span the domain.`;
    warn(options, { code: 'padded-medium', message });
  }
  function placed(values: Float32Array, background: number): Float32Array {
    const square = new Float32Array(size ** 2).fill(background);
    values.forEach((value, i) => {
      const [y, x] = [Math.floor(i / columns) + margin(rows), (i % columns) + margin(columns)];
      if (Math.min(x, y) >= 0 && Math.max(x, y) < size) square[y * size + x] = value;
      else if (value !== background) {
        const message = `${file}: at its spacing, the object reaches beyond the rig's domain. Widen rig.domain.side.`;
        throw new InputError('bad-shape', message, { file });
      }
    });
    return square;
  }
  return {
    size,
    continued(nodes) {
      const [before, pitch] = [
        margin(nodes.length),
        (nodes.at(-1)! - nodes[0]) / (nodes.length - 1),
      ];
      return Array.from(
        { length: size },
        (_, i) => nodes[i - before] ?? nodes[0] + (i - before) * pitch,
      );
    },
    place: (medium) =>
      ({
        ...Object.fromEntries(
          Object.entries(medium).map(([name, map]) => [
            name,
            map instanceof Float32Array ? placed(map, name === 'density' ? 1 : 0) : map,
          ]),
        ),
        size,
      }) as Medium,
  };
}
