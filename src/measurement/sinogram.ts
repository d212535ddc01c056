// A sinogram is calibrated by division, pixel by pixel, and has no factors left to find.
import { badOption } from '../core/errors.js';
import { sinogramOf } from '../core/geometry.js';
import type { Conditions, Rig } from '../core/types.js';
import { optionName } from '../core/wording.js';

export function refuseFactors(
  header: ({ angles: number } | { rig: Rig }) & Conditions,
  total?: boolean,
): void {
  if (!sinogramOf(header) || !(header.calibrate || total)) return;
  throw badOption(
    total ? 'total' : 'calibrate',
    `A sinogram holds the total field over the incident one, so it takes neither total nor calibrate. To divide by a background, give ${optionName('empty')}.`,
  );
}
