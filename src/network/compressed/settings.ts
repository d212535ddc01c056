import type { PolarGrid } from '../equivariant/polar-grid.js';
import type { Design } from '../equivariant/projection.js';
import type { FilterSettings } from '../filter/index.js';
import type { Chain } from './chain.js';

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

export interface ButterflyDesign extends Design {
  /** For each frequency. */
  chains: Chain[];
}

export interface CompressedSettings {
  butterfly: ButterflySettings;
  filter: FilterSettings;
}
