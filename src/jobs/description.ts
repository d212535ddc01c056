// The options that say what a measurement is: its rig, its calibration and what is known to be in place.
import type { Measurement, RigDescription, TaskOptions } from '../core/types.js';
import { CALIBRATION_OPTIONS, type CalibrationOptions } from '../measurement/calibrate.js';
import { withoutNoisy } from '../measurement/faulty-antennas.js';
import { withRig } from '../measurement/given-rig.js';
import { calibrateSeries, type Recording } from '../measurement/series.js';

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
  const alone: Recording = { acquisition: placed, count: 1, read: () => ({ measurement: placed }) };
  const [calibrated] = await calibrateSeries([alone], options);
  return withoutNoisy(calibrated.read(0).measurement, options);
}
