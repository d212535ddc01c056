// A medium that is known to be in place, beside which an inversion looks for a change.
import { acquisitionOf, scatteredData } from '../core/geometry.js';
import { withImages } from '../core/maps.js';
import type { Measurement, Medium } from '../core/types.js';
import { simulate } from '../forward/index.js';
import { resample } from '../numerics/resample.js';
import { combined } from '../numerics/vectors.js';

/** The data that `medium` would give in `measurement`, without the solver's advice on its grid. */
export async function dataOf(
  medium: Medium,
  measurement: Parameters<typeof acquisitionOf>[0],
  signal?: AbortSignal,
): Promise<Float32Array> {
  return (await simulate(medium, { ...acquisitionOf(measurement), signal, onWarning() {} })).data;
}

export interface Change<M> {
  /** With the known medium on the grid asked for, and data to match. */
  measurement: M;
  /** The data less the known medium's own. */
  change: Float32Array;
}

/** The known medium's scattering is replaced by that on the new grid, so that the grid's error cannot pass for a change. */
export async function changeOnGrid<M extends Measurement>(
  measurement: M,
  size: number,
  signal?: AbortSignal,
): Promise<Change<M>> {
  const { known: given, data } = measurement;
  if (!given) return { measurement, change: scatteredData(measurement) };
  const change = combined(data, -1, await dataOf(given, measurement, signal));
  if (given.size === size) return { measurement, change };
  const known = { ...withImages(given, (image) => resample(image, size)), size };
  return {
    measurement: {
      ...measurement,
      known,
      data: combined(change, 1, await dataOf(known, measurement, signal)),
    },
    change,
  };
}
