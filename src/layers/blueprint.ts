// From a user's options to the plain data that fix a layer.
import { checkChoice, checkFrequencies, checkInteger } from '../core/checks.js';
import { badOption, InputError } from '../core/errors.js';
import { DEFAULT_SIZE, defaultFrequencies } from '../core/geometry.js';
import { optionName, optionValues } from '../core/wording.js';
import { type CascadeConfig, startConfig } from '../network/cascade/settings.js';
import { configureButterfly } from '../network/compressed/configure.js';
import type { ButterflySettings } from '../network/compressed/settings.js';
import type { Model, ModelConfig, ModelOptions, Problem } from '../network/types.js';
import { configureProjection, type ProjectionSettings } from '../network/uncompressed/settings.js';

const BUTTERFLY_OPTIONS = ['levels', 'leafSize', 'rank', 'resnetDepth'] as const;

export interface BackProjectionOptions extends Pick<
  ModelOptions,
  'levels' | 'leafSize' | 'rank' | 'resnetDepth'
> {
  /** Nodes along each side of the image; 80 by default. */
  size?: number;
  /** Sources, and receivers, on the ring. By default those of `inputShape`, or else `size`. */
  angles?: number;
  /** By default those that `simulate` takes at this size. */
  frequencies?: number[];
  /** Trains the butterfly factors of the kernel, with a ResNet at their switch. */
  compressed?: boolean;
  /** The paper's own layer in place of our default. */
  preset?: 'paper';
  /** Takes the sizes, weights and data scales of this model's back-projection. */
  model?: Model;
  /** Decides the start of the butterfly's ResNet; 0 by default. */
  seed?: number;
  /** [frequency, source, receiver, 2]. It follows from the other options. */
  inputShape?: number[];
  name?: string;
  trainable?: boolean;
}

/** Saved with the user's model. It fixes every size, so that defaults may change. */
export interface Blueprint extends Problem {
  version: number;
  preset?: 'paper';
  /** Each frequency's data are divided by its scale. */
  scales: number[];
  /** Those of the uncompressed layer, unless there is a `butterfly`. */
  settings: ProjectionSettings & { butterfly?: ButterflySettings };
}

const VERSION = 1;

export function checkVersion({ version }: Blueprint): void {
  if (version <= VERSION) return;
  throw new InputError(
    'newer-format',
    `This layer was saved in format version ${version}, and this release reads up to ${VERSION}. Upgrade equiscatter.`,
  );
}

function fromPhysics(options: Omit<BackProjectionOptions, 'model'>): Blueprint {
  const { size = DEFAULT_SIZE, compressed, preset } = options;
  checkInteger('size', size, 2);
  const { angles = options.inputShape?.[1] ?? size, frequencies = defaultFrequencies(size) } =
    options;
  checkInteger('angles', angles, 2);
  checkFrequencies(frequencies);
  if (preset !== undefined) checkChoice('preset', preset, ['paper']);
  const stray = BUTTERFLY_OPTIONS.find((name) => !compressed && options[name] !== undefined);
  if (stray) {
    const remedy = { compressed: true };
    throw badOption(
      stray,
      `Only a butterfly has ${optionName(stray)}. Add ${optionValues(remedy)}.`,
      remedy,
    );
  }
  const problem = { size, angles, frequencies };
  return {
    version: VERSION,
    ...problem,
    preset,
    // With 2 / ω, the default layers start as filtered back-propagation in the units of η.
    scales: frequencies.map((frequency) => 1 / (Math.PI * frequency)),
    settings: compressed
      ? { butterfly: configureButterfly(problem, options) }
      : configureProjection(problem, options),
  };
}

/** The configuration of the model's equivariant network. */
function equivariantPart(model: Model): ModelConfig<Blueprint['settings']> {
  if (!model?.config || !model.weights) {
    throw badOption(
      'model',
      `Give ${optionName('model')} a loaded model, such as that of await loadModel('general').`,
    );
  }
  const config = startConfig(model.config as CascadeConfig) ?? model.config;
  if (config?.architecture === 'uncompressed' || config?.architecture === 'compressed')
    return config as ModelConfig<Blueprint['settings']>;
  throw new InputError(
    'model-mismatch',
    `This ${model.config.architecture} model has no back-projection layer. The uncompressed and compressed models have one, and so has a cascade that was trained for a full ring.`,
  );
}

function fromModel(model: Model, options: BackProjectionOptions): Blueprint {
  const { size, angles, frequencies, preset, scales, settings } = equivariantPart(model);
  const { projection, columnScales, gain, butterfly } = settings;
  const own = { size, angles, frequencies, preset, compressed: !!butterfly };
  for (const name of [...Object.keys(own), ...BUTTERFLY_OPTIONS] as (keyof typeof own)[]) {
    if (options[name] === undefined || String(options[name]) === String(own[name])) continue;
    const has = own[name] === undefined ? '' : `, as ${JSON.stringify(own[name])}`;
    throw badOption(name, `The model decides ${optionName(name)}${has}. Leave it out.`, {
      [name]: undefined,
    });
  }
  return {
    version: VERSION,
    size,
    angles,
    frequencies,
    preset,
    scales: scales.data,
    settings: { projection, columnScales, gain, butterfly },
  };
}

export function blueprintOf(options: BackProjectionOptions): Blueprint {
  const blueprint =
    options.model === undefined ? fromPhysics(options) : fromModel(options.model, options);
  // TensorFlow.js would save an undefined field as null.
  return JSON.parse(JSON.stringify(blueprint));
}
