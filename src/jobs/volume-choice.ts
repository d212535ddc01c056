// Whether the samples of a dataset are inverted together, as the rows of a camera's frames.
import { InputError } from '../core/errors.js';
import { sinogramOf } from '../core/geometry.js';
import type { Dataset, RigMeasurement } from '../core/types.js';
import { strayOption } from '../driver/choice.js';
import { freeWavenumber } from '../forward/background.js';
import { crossesRows } from '../forward/views.js';
import { rytov3d } from '../inverse/volume/method.js';
import { withRig } from '../measurement/given-rig.js';
import type { ReconstructOptions } from './reconstruct-options.js';

/** Fewer rows hold too little of what crosses between them. */
const LEAST_ROWS = 16;

/** A damaged sample is left to stop the work in its turn. */
function firstOf(dataset: Dataset, { rig }: ReconstructOptions): RigMeasurement | undefined {
  try {
    const measurement = withRig('The measurement', dataset.read(0).measurement, rig);
    return sinogramOf(measurement) && (measurement as RigMeasurement);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Whether the samples are a camera's rows, of which the command and `reconstructAll` make one volume. */
export function makesVolume(
  dataset: Dataset,
  options: ReconstructOptions & { shard?: unknown } = {},
): boolean {
  const { method, model, refine, shard, known, backend, before } = options;
  if (method || model !== undefined) return method === rytov3d.name && dataset.count > 1;
  const first = dataset.count >= LEAST_ROWS && firstOf(dataset, options);
  if (!first) return false;
  const { rig, frequencies } = first;
  if (crossesRows(rig)) return true;
  const wavelength = (2 * Math.PI) / freeWavenumber(rig, Math.max(...frequencies));
  const isSliced =
    refine || shard || backend || before || known || first.known || strayOption(rytov3d, options);
  return !isSliced && (rig.slicePitch ?? Infinity) <= wavelength * (1 + 1e-6);
}
