import type { FilterSettings } from '../filter/index.js';
import type { PolarGrid } from '../ops/polar-grid.js';

export interface ButterflySettings {
  /** angles = 2^levels · leaf size */
  levels: number;
  /** For each frequency. */
  ranks: number[];
  resnetDepth: number;
  grid: PolarGrid;
}

export interface CompressedSettings {
  butterfly: ButterflySettings;
  filter: FilterSettings;
}
