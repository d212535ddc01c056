// The sizes of a cascade for every rig, which its file stores.
import type { FilterSettings } from '../filter/index.js';
import type { ModelConfig } from '../types.js';

export interface UniversalSettings {
  /** How many it was trained with. They share one network. */
  stages: number;
  /** Whether each stage sees the picture another way up. */
  turns?: boolean;
  filter: Required<Extract<FilterSettings, { kind: 'unet' }>>;
}

export type UniversalConfig = ModelConfig<UniversalSettings>;

export const GATES = 11;
/**
 * Of the network, for each node: the gates, a correction for each slot, the logarithms of the later slots' error
 * bars over η's, and that of η's bar.
 */
export const OUTPUTS = GATES + 8;
/** A model of format 3 has the two slots of η and one bar, and takes only the first of the features. */
export const FORMAT_3 = { outputs: GATES + 3, features: 36 };
