// An object that does not follow the grid is drawn on a finer one. This brings it to the grid in two forms.
import { MAPS, withImages } from '../core/maps.js';
import type { Medium } from '../core/types.js';

/** Odd, so that each cell is a whole number of fine ones. */
const REFINEMENT = 3;
/** The standard deviation of the sinc's Gaussian window, in nodes. */
const WINDOW = 3;

export const fineSize = (size: number): number => REFINEMENT * (size - 1) + 1;

/** A node's weight for the fine cell `offset` away. That and the cell's `width` are in nodes. */
interface Kernel {
  reach: number;
  weight(offset: number, width: number): number;
}

/** Filters along x and transposes, so two passes do both axes. Outside the image is zero. */
function filterRows(image: Float32Array, fine: number, size: number, kernel: Kernel): Float32Array {
  const [width, rows] = [(size - 1) / (fine - 1), image.length / fine];
  const result = new Float32Array(size * rows);
  for (let node = 0; node < size; node++) {
    const first = Math.max(0, Math.round((node - kernel.reach) / width));
    const last = Math.min(fine - 1, Math.round((node + kernel.reach) / width));
    const taps = new Float64Array(last - first + 1).map((_, i) =>
      kernel.weight((first + i) * width - node, width),
    );
    for (let row = 0; row < rows; row++) {
      let sum = 0;
      for (let i = 0, at = row * fine + first; i < taps.length; i++) sum += taps[i] * image[at++];
      result[node * rows + row] = sum;
    }
  }
  return result;
}

function filtered(medium: Medium, size: number, kernel: Kernel): Medium {
  const filter = (image: Float32Array): Float32Array =>
    filterRows(filterRows(image, medium.size, size, kernel), medium.size, size, kernel);
  const images = withImages(medium, (image, name) => {
    const { blank } = MAPS[name];
    if (!blank) return filter(image);
    return filter(image.map((value) => value - blank)).map((value) => value + blank);
  });
  return { ...images, size };
}

/** A medium that is finer than `size`. A coarser one is interpolated linearly. */
export function finerThan(medium: Medium, size: number): Medium {
  if (medium.size > size) return medium;
  return filtered(medium, fineSize(size), {
    reach: fineSize(size) / (medium.size - 1),
    weight: (offset, width) => Math.max(0, 1 - Math.abs(offset) / width),
  });
}

/** What a picture of the object should show. */
export function cellAverages(fine: Medium, size: number): Medium {
  return filtered(fine, size, {
    reach: 0.5,
    weight(offset, width) {
      const overlap = Math.min(width, 0.5 + width / 2 - Math.abs(offset));
      // Rounding must not let a cell that only touches this one into it.
      return overlap > 1e-9 ? overlap : 0;
    },
  });
}

/**
 * The object with all detail that the grid can hold, and none that would alias. It rings, but it scatters as
 * the object does, where cell averages damp the echoes by several percent.
 */
export function bandLimited(fine: Medium, size: number): Medium {
  const { eta, etaImag } = fine;
  const ringing = filtered({ size: fine.size, eta, ...(etaImag && { etaImag }) }, size, {
    reach: 4 * WINDOW,
    weight: (offset, width) =>
      width *
      (offset === 0 ? 1 : Math.sin(Math.PI * offset) / (Math.PI * offset)) *
      Math.exp(-0.5 * (offset / WINDOW) ** 2),
  });
  // A material's other maps have bounds, which ripples would pass.
  return { ...cellAverages(fine, size), ...ringing };
}
