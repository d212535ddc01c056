import type { PolarGrid } from '../equivariant/polar-grid.js';
import type { FilterSettings } from '../filter/index.js';

export interface ButterflySettings {
  /** angles = 2^levels · leaf size */
  levels: number;
  /** For each frequency. */
  ranks: number[];
  resnetDepth: number;
  /** The value of every gate of the ResNet. Without it, they are trained. */
  fixedGate?: number;
  /** See `presetWeight`. */
  gain?: number;
  grid: PolarGrid;
}

export interface CompressedSettings {
  butterfly: ButterflySettings;
  filter: FilterSettings;
}
