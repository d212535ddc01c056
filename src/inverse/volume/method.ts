import { sinogramOf } from '../../core/geometry.js';
import type { Method } from '../method.js';
import { fwi, type WaveformOptions } from '../waveform/method.js';

/** The lower bound is 0 by default, unless the data refute it. */
export type VolumeOptions = Pick<
  WaveformOptions,
  'size' | 'min' | 'max' | 'totalVariation' | 'iterations'
>;

const { size, min, max, totalVariation, iterations } = fwi.options;
export const VOLUME_OPTIONS = { size, min, max, totalVariation, iterations };

/** The driver gives it one row, which is the case of two dimensions. Whole frames go through `reconstructVolume`. */
export const rytov3d: Method = {
  name: 'rytov-3d',
  summary: "a volume from a camera's frames",
  options: VOLUME_OPTIONS,
  refuses({ recorded }) {
    if (!sinogramOf(recorded)) return "It takes a sinogram or a camera's frames.";
    return recorded.known && 'It can use no known medium.';
  },
  run: async (...given) => (await import('./index.js')).invertRow(...given),
};
