// The picture of a volume: three slices through the object, at right angles.
import { nodeCoordinates, sliceOf } from '../core/geometry.js';
import type { Medium, Volume } from '../core/types.js';
import { refuseUnknownOptions } from '../core/unknown-options.js';
import { type Quantity, toQuantity, usualQuantity } from '../inverse/quantity.js';
import { plotSections } from '../plot/sections.js';
import { labelOf, type PictureOptions } from './picture.js';
import type { VolumeReconstruction } from './volume.js';

/** The node, as [x, y, z], in the strongest slice along each axis. A centroid could fall between two objects. */
export function heartOf({ size, slices, eta }: Volume): number[] {
  const strongest = (length: number, strengthAt: (place: number) => number): number => {
    const strengths = Array.from({ length }, (_, place) => strengthAt(place));
    const most = Math.max(...strengths);
    return most > 0 ? strengths.indexOf(most) : length >> 1;
  };
  const energy = (first: number, count: number, step = 1): number => {
    let sum = 0;
    for (let i = 0; i < count; i++) sum += eta[first + i * step] ** 2;
    return sum;
  };
  const z = strongest(slices, (slice) => energy(slice * size ** 2, size ** 2));
  const y = strongest(size, (row) => energy((z * size + row) * size, size));
  // Along that row, the strongest column of the slice among those where the row is inside the object.
  const row = eta.subarray((z * size + y) * size, (z * size + y + 1) * size).map(Math.abs);
  const inside = Math.max(...row) / 2;
  const x = strongest(size, (column) =>
    row[column] >= inside ? energy(z * size ** 2 + column, size, size) : 0,
  );
  return [x, y, z];
}

/** A PNG or an SVG. The quantity is by default the one that users of such a rig measure. */
export function plotVolume(
  answer: Pick<VolumeReconstruction, 'volume' | 'z' | 'surroundings' | 'trusted'>,
  options: Omit<PictureOptions, 'quantity'> & { quantity?: Quantity } = {},
): Uint8Array<ArrayBuffer> {
  refuseUnknownOptions(options, { quantity: 1, range: 1, format: 1 });
  const { volume, z, surroundings, trusted } = answer;
  const { quantity = usualQuantity(sliceOf(volume, 0), surroundings) } = options;
  const converted = (eta: Float32Array): Float32Array => {
    // A section need not be square, and a medium is.
    const size = Math.max(Math.ceil(Math.sqrt(eta.length)), 2);
    const medium: Medium = { size, eta: new Float32Array(size ** 2) };
    medium.eta.set(eta);
    return toQuantity(medium, quantity, surroundings).eta.subarray(0, eta.length);
  };
  const { x, y } = nodeCoordinates(volume.size, volume.domain);
  return plotSections(volume, [x, y, z], heartOf(volume), {
    ...options,
    label: labelOf(quantity, surroundings),
    inDoubt: trusted === false,
    converted,
  });
}
