// η itself, the same at every frequency.
import { toChannels, toMedium } from '../../core/channels.js';
import { isLossy } from '../background.js';
import type { Law } from '../chain/law.js';
import type { Material, MaterialContext } from './material.js';

/** The solver needs a refractive index above zero. */
const LEAST_ETA = -0.99;

/** The maps are the real and the imaginary part of η. */
export const COMPLEX_ETA: Law = [
  [1, 0],
  [0, 1],
];

export function contrast({
  rig,
  absorbing,
  min = LEAST_ETA,
  max = Infinity,
}: MaterialContext): Material {
  const count = absorbing ? 2 : 1;
  const ranges: Material['ranges'] = [
    [min, max],
    // In a lossy background, an object that absorbs less has a negative imaginary part.
    [isLossy(rig) ? -Infinity : 0, Infinity],
  ];
  return {
    ranges: ranges.slice(0, count),
    absorbing,
    lawAt: () => COMPLEX_ETA.slice(0, count),
    toMaps: (medium) => toChannels(medium, count),
    toMedium,
  };
}
