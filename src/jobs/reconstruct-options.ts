// The options of `reconstruct`, and the checks that need no data.
import { checkChoice, checkPositive } from '../core/checks.js';
import { badOption } from '../core/errors.js';
import type { Measurement, TaskOptions } from '../core/types.js';
import type { OptionNames } from '../core/unknown-options.js';
import type { DriverOptions } from '../driver/attempt.js';
import { type Given, refuseStrayOptions } from '../driver/choice.js';
import { ANY_RIG_OPTIONS } from '../driver/networks.js';
import {
  METHOD_NAMES,
  type MethodName,
  type MethodOptions,
  methodOptions,
  METHODS,
} from '../inverse/methods.js';
import { QUANTITIES, type Quantity } from '../inverse/quantity.js';
import type { BackendChoice, Model } from '../network/index.js';
import { DESCRIPTION_OPTIONS, type DescriptionOptions } from '../measurement/description.js';
import { CHECKPOINT_OPTIONS, type CheckpointOptions } from './inversion-checkpoint.js';

/** Each method's own options are those of its function, such as `invertWaveform`. */
export interface ReconstructOptions
  extends DriverOptions, DescriptionOptions, CheckpointOptions, TaskOptions {
  /** A model, its file's bytes, or a shipped name. Without it or `method`: `general` on its ring, else `universal` on what it has learnt, and else `fwi`. */
  model?: Model | Uint8Array | string;
  /** Filtered back-projection or full-waveform inversion, in place of a network. */
  method?: MethodName;
  /** Simulates the answer and compares it with the data. On by default. */
  trust?: boolean;
  /** The same object before a change, measured and calibrated as the data are. The answer then holds the change. */
  before?: Measurement;
  /** Where a network runs. */
  backend?: BackendChoice;
  /** Also gives the answer as this quantity, in `values`. `auto` is the one that users of such a rig measure. */
  quantity?: Quantity | 'auto';
  /** The background's wave speed for `sound-speed`, if the rig does not give it. */
  speed?: number;
}

export function reconstructOptionNames(): OptionNames<ReconstructOptions> {
  const ofMethods = Object.fromEntries(methodOptions().map(({ name }) => [name, 1]));
  const own = {
    model: 1,
    method: 1,
    refine: 1,
    trust: 1,
    before: 1,
    backend: 1,
    stages: 1,
    quantity: 1,
    speed: 1,
  };
  return {
    ...(ofMethods as OptionNames<MethodOptions>),
    ...DESCRIPTION_OPTIONS,
    ...CHECKPOINT_OPTIONS,
    ...own,
  };
}

/** The command has the names of files where the options have their contents. */
export type Settings = Given &
  Pick<ReconstructOptions, 'model' | 'method' | 'quantity' | 'speed'> & {
    backend?: unknown;
    before?: unknown;
  };

export function checkReconstructOptions(options: Settings): void {
  const { model, method, refine, quantity } = options;
  if (method !== undefined) checkChoice('method', method, METHOD_NAMES);
  if (quantity !== undefined) checkChoice('quantity', quantity, [...QUANTITIES, 'auto']);
  if (method && model !== undefined)
    throw badOption('method', 'Give a model or a method, not both.');
  if (method === 'fwi' && refine)
    throw badOption('refine', 'refine adds fwi to a model or to another method only.');
  if (options.before && (method === 'das' || method === 'obstacle'))
    throw badOption(
      'before',
      `before needs a medium for the baseline, which ${method} does not give.`,
    );
  const ofMedium = refine ? 'refine' : quantity && quantity !== 'auto' && 'quantity';
  if (method && METHODS[method].qualitative && ofMedium)
    throw badOption(ofMedium, `${ofMedium} does not apply to ${method}, which draws echoes.`);
  if (options.speed !== undefined) {
    checkPositive('speed', options.speed);
    if (quantity !== 'sound-speed')
      throw badOption('speed', 'speed applies only to the quantity sound-speed.');
  }
  if (method && options.backend !== undefined)
    throw badOption('backend', `backend applies only to a network, not to ${method}.`);
  // Before a model is read, it may be one that takes the most.
  if (method || model !== undefined)
    refuseStrayOptions(
      method ? METHODS[method] : { name: 'network', options: ANY_RIG_OPTIONS },
      options,
    );
}
