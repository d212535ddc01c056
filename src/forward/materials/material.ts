// What an object is made of: the real maps that describe it, and how they act on a wave.
import type { Domain, Medium, Rig } from '../../core/types.js';
import type { Law } from '../chain/law.js';

export interface Material {
  /** One entry for each map. The first is the one that grows with the real part of η. All are zero in the background. */
  ranges: [least: number, most: number][];
  /** Whether the maps can hold an imaginary part of η. */
  absorbing: boolean;
  lawAt(frequency: number): Law;
  /** [map, y, x] */
  toMaps(medium: Medium): Float64Array;
  toMedium(maps: Float32Array | Float64Array, size: number, domain?: Domain): Medium;
}

/** The measurement that a material is to explain, and what is known of the object. */
export interface MaterialContext {
  rig: Rig;
  frequencies: number[];
  absorbing: boolean;
  /** Bounds on the real part of η. */
  min?: number;
  max?: number;
}
