// The options that say what a measurement is: its rig, its calibration and what is known to be in place.
import { isRing, sinogramOf } from '../core/geometry.js';
import type { Measurement, RigDescription, TaskOptions } from '../core/types.js';
import { CALIBRATION_OPTIONS, type CalibrationOptions } from '../measurement/calibrate.js';
import { findNoisy, leavingOut } from '../measurement/faulty-antennas.js';
import { withRig } from '../measurement/given-rig.js';
import { calibrateSeries } from '../measurement/series.js';

export interface DescriptionOptions extends CalibrationOptions {
  /** Replaces the measurement's own geometry, as it does for a file. */
  rig?: Partial<RigDescription>;
}

export const DESCRIPTION_OPTIONS = { ...CALIBRATION_OPTIONS, rig: 1 } as const;

export async function describedMeasurement(
  given: Measurement,
  options: DescriptionOptions & Omit<TaskOptions, 'onProgress'>,
): Promise<Measurement> {
  const placed = withRig('The measurement', given, options.rig);
  const alone = { acquisition: placed, count: 1, read: (_: number) => ({ measurement: placed }) };
  const [series] = await calibrateSeries([alone], options);
  const { measurement } = series.read(0);
  // A ring has no way to lack a pair, and a sinogram's pixels are no antennas.
  if (isRing(measurement) || sinogramOf(measurement) || measurement.phaseless) return measurement;
  return leavingOut(measurement, findNoisy(measurement), options);
}
