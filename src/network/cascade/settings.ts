// The sizes of a cascade, which its file stores.
import type { FilterSettings } from '../filter/index.js';
import type { Circumstances, ModelConfig } from '../types.js';

export interface CascadeSettings extends Circumstances {
  /** How many it was trained with. They share one network. */
  stages: number;
  filter: FilterSettings;
  /** The frequencies, by position, whose gradients are summed into each pair of that network's inputs. */
  groups: number[][];
  /** Those of the uncompressed network that gives the first answer, on a ring. */
  start?: unknown;
  /** Nine in ten of its validation samples were fitted at least this well. */
  validationMisfit?: number;
}

export type CascadeConfig = ModelConfig<CascadeSettings>;

export const MAX_STAGES = 64;

/** 2 if η has an imaginary part. */
export const mediumChannels = ({ settings }: CascadeConfig): number => (settings.absorbing ? 2 : 1);

/** The network that gives the first answer, as a model of its own. */
export function startConfig(config: CascadeConfig): ModelConfig | undefined {
  const { start } = config.settings;
  return start ? { ...config, architecture: 'uncompressed', settings: start } : undefined;
}
