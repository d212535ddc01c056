// The alignment of one sinogram, which is found as that of whole frames is.
import type { RigMeasurement, TaskOptions } from '../../core/types.js';
import { toFrames } from '../../inverse/volume/frames.js';
import { otherConvention } from '../../measurement/convention.js';
import { faultsIn } from './alignment.js';
import { sortFaults } from './statements.js';

export async function alignRow(
  row: RigMeasurement,
  stated: string[],
  { asGiven, signal }: TaskOptions & { asGiven?: boolean },
): Promise<ReturnType<typeof sortFaults>> {
  const faults = await faultsIn(toFrames([row]), otherConvention(row), { signal });
  // The sign alone is left to the trials that every measurement gets.
  const isAligned = faults.every(({ cause }) => cause === 'time-convention');
  return sortFaults(isAligned ? [] : faults, stated, asGiven);
}
