// The options of `reconstruct`, and what each applies to.
import { checkChoice, checkPositive } from '../core/checks.js';
import { badOption } from '../core/errors.js';
import type { TaskOptions } from '../core/types.js';
import type { OptionNames } from '../core/unknown-options.js';
import {
  METHOD_NAMES,
  type MethodName,
  type MethodOptions,
  methodOptions,
  REFINER,
} from '../inverse/methods.js';
import { QUANTITIES, type Quantity } from '../inverse/quantity.js';
import type { BackendChoice, Model } from '../network/index.js';
import { DESCRIPTION_OPTIONS, type DescriptionOptions } from './description.js';
import { CHECKPOINT_OPTIONS, type CheckpointOptions } from './inversion-checkpoint.js';

/** Each method's own options are those of its function, such as `invertWaveform`. */
export interface ReconstructOptions
  extends MethodOptions, DescriptionOptions, CheckpointOptions, TaskOptions {
  /** A model, its file's bytes, or a shipped name. Without it or `method`: `general` on its ring, else `universal` on what it has learnt, and else `fwi`. */
  model?: Model | Uint8Array | string;
  /** Filtered back-projection or full-waveform inversion, in place of a network. */
  method?: MethodName;
  /** Runs full-waveform inversion from the first answer. */
  refine?: boolean;
  /** Simulates the answer and compares it with the data. On by default. */
  trust?: boolean;
  /** How many of a cascade's stages run. At 0, a cascade for a ring gives its first network's answer. */
  stages?: number;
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

const OF_UNIVERSAL = ['absorbing', 'min', 'max'];

/** What each option applies to. A network has a size too, and `refine` has its own start. */
function scopes(): [keyof Settings, string[]][] {
  const own = methodOptions().filter(({ name }) => name !== 'size');
  return [
    ...own.map(({ name, methods }): [typeof name, string[]] => [
      name,
      [
        ...methods,
        ...(methods.includes(REFINER) && name !== 'initial' ? ['refine'] : []),
        ...(OF_UNIVERSAL.includes(name) ? ['universal'] : []),
      ],
    ]),
    ['backend', ['a network']],
    ['stages', ['a network']],
  ];
}

/** The command has the names of files where the options have their contents. */
export type Settings = Pick<
  ReconstructOptions,
  'model' | 'method' | 'refine' | 'quantity' | 'speed'
> & { [Name in keyof MethodOptions | 'backend' | 'stages']?: unknown };

export function checkReconstructOptions(options: Settings): void {
  const { model, method, refine, quantity } = options;
  if (method !== undefined) checkChoice('method', method, METHOD_NAMES);
  if (quantity !== undefined) checkChoice('quantity', quantity, [...QUANTITIES, 'auto']);
  if (method && model !== undefined)
    throw badOption('method', 'Give a model or a method, not both.');
  if (method === REFINER && refine)
    throw badOption('refine', 'refine adds fwi to a model or to another method only.');
  if (options.speed !== undefined) {
    checkPositive('speed', options.speed);
    if (quantity !== 'sound-speed')
      throw badOption('speed', 'speed applies only to the quantity sound-speed.');
  }
  if (method || model !== undefined) checkScopes(options, method ?? 'a network', !method);
}

type First = MethodName | 'a network' | 'universal';

/** The first option that would have no effect on a run that starts with `first`, and what it applies to. */
export function strayOption(
  options: Settings,
  first: First,
  maybeUniversal = false,
): [keyof Settings, string[]] | undefined {
  const stages = [
    first,
    options.refine && 'refine',
    first === 'universal' && 'a network',
    maybeUniversal && 'universal',
  ];
  return scopes().find(
    ([name, scope]) => options[name] !== undefined && !scope.some((one) => stages.includes(one)),
  );
}

/** Such an option is refused, so that nobody believes it had an effect. */
export function checkScopes(options: Settings, first: First, maybeUniversal = false): void {
  const [name, scope] = strayOption(options, first, maybeUniversal) ?? [];
  if (name)
    throw badOption(name, `${name} applies only to ${scope!.join(' or ')}, not to ${first}.`);
}
