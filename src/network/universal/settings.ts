// The sizes of a cascade for every rig, which its file stores.
import type { FilterSettings } from '../filter/index.js';
import type { ModelConfig } from '../types.js';

export interface UniversalSettings {
  /** How many it was trained with. They share one network. */
  stages: number;
  /** Whether each stage sees the picture another way up. */
  turns?: boolean;
  filter: FilterSettings;
}

export type UniversalConfig = ModelConfig<UniversalSettings>;

/** The two parts of η, and the error bar's logarithm. */
export const PLAIN_OUTPUTS = 3;
export const GATES = 11;
/** Of the network, for each node. The gates come first. */
export const OUTPUTS = GATES + PLAIN_OUTPUTS;
