// Models as safetensors files. The header's metadata holds `format`, `version`, `config` and `card`.
import * as v from 'valibot';
import { decodeBase64 } from '../core/base64.js';
import { checkArray, checkChoice } from '../core/checks.js';
import { InputError } from '../core/errors.js';
import { refuseUnknownOptions } from '../core/unknown-options.js';
import type { Parameter } from './architecture.js';
import { checkWeights } from './check-weights.js';
import { models } from './generated/models.js';
import { ARCHITECTURE_NAMES, loadArchitecture } from './registry.js';
import { decodeTensors, encodeTensors, type TensorFile } from './safetensors.js';
import type { Model, ModelConfig } from './types.js';

const FORMAT = 'equiscatter-model';
const VERSION = 3;
const MAX_GRID = 4096;

export const SHIPPED_MODELS: readonly string[] = /* @__PURE__ */ Object.keys(models);

function parseField<T>(
  metadata: TensorFile['metadata'],
  field: string,
  schema: v.GenericSchema<unknown, T>,
): T {
  const result = v.safeParse(v.pipe(v.string(), v.parseJson(), schema), metadata[field]);
  if (result.success) return result.output;
  const [issue] = result.issues;
  const path = [field, v.getDotPath(issue) ?? []].flat().join('.');
  throw new InputError('corrupt-file', `The model's ${path} is damaged: ${issue.message}.`);
}

function parseConfig(metadata: TensorFile['metadata']): ModelConfig {
  const count = v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(MAX_GRID));
  const positive = v.pipe(v.number(), v.finite(), v.gtValue(0));
  const schema = v.object({
    architecture: v.picklist(ARCHITECTURE_NAMES),
    preset: v.optional(v.literal('paper')),
    size: count,
    angles: count,
    frequencies: v.pipe(v.array(positive), v.minLength(1)),
    settings: v.record(v.string(), v.unknown()),
    scales: v.object({ data: v.array(positive), eta: positive }),
  });
  return parseField(metadata, 'config', schema);
}

/** Checks that the weights are exactly those that the configuration calls for. */
export async function checkModel({ config, weights }: Model): Promise<void> {
  const architecture = await loadArchitecture(config?.architecture);
  let parameters: Parameter[];
  try {
    parameters = architecture.parameters(config);
  } catch {
    throw new InputError(
      'corrupt-file',
      `The model's settings do not describe a ${config.architecture} network.`,
    );
  }
  checkArray("The model's data scales", config.scales.data, [config.frequencies.length]);
  checkWeights(parameters, weights);
}

export function modelToFile({ config, weights, card = {} }: Model): TensorFile {
  const metadata = {
    format: FORMAT,
    version: String(VERSION),
    config: JSON.stringify(config),
    card: JSON.stringify(card),
  };
  return { metadata, tensors: weights };
}

export async function modelFromFile({ metadata, tensors }: TensorFile): Promise<Model> {
  if (metadata.format !== FORMAT) {
    throw new InputError('unsupported', 'This safetensors file is not an equiscatter model.');
  }
  if (parseField(metadata, 'version', v.pipe(v.number(), v.minValue(1))) > VERSION) {
    throw new InputError(
      'newer-format',
      `This model has format version ${metadata.version}, and this release reads up to ${VERSION}. Upgrade equiscatter.`,
    );
  }
  // A checkpoint is a model with the optimizer's tensors added.
  const weights = Object.fromEntries(
    Object.entries(tensors).filter(([name]) => !name.startsWith('optimizer/')),
  );
  const model = {
    config: parseConfig(metadata),
    weights,
    card: parseField(metadata, 'card', v.record(v.string(), v.string())),
  };
  await checkModel(model);
  return model;
}

/** The bytes of a `.safetensors` file. `float16` halves its size. */
export function serializeModel(
  model: Model,
  options: { precision?: 'float32' | 'float16' } = {},
): Uint8Array<ArrayBuffer> {
  refuseUnknownOptions(options, { precision: 1 });
  const { precision = 'float32' } = options;
  checkChoice('precision', precision, ['float32', 'float16']);
  return encodeTensors(modelToFile(model), precision === 'float32' ? 'F32' : 'F16');
}

async function bytesOf(source: string | URL | Uint8Array | ArrayBuffer): Promise<Uint8Array> {
  if (typeof source === 'string') {
    checkChoice('shipped model', source, SHIPPED_MODELS);
    return decodeBase64((await models[source]()).default);
  }
  if (!(source instanceof URL)) return new Uint8Array(source);
  const response = await fetch(source);
  if (!response.ok)
    throw new InputError('not-found', `${source} answered with status ${response.status}.`);
  return new Uint8Array(await response.arrayBuffer());
}

/** Takes a shipped model's name, a `URL` to fetch, or the bytes of a model or checkpoint. */
export async function loadModel(source: string | URL | Uint8Array | ArrayBuffer): Promise<Model> {
  return modelFromFile(decodeTensors(await bytesOf(source)));
}

export interface ModelDescription extends Omit<ModelConfig, 'scales'> {
  parameters: number;
  card: Record<string, string>;
}

export function describeModel({ config, weights, card = {} }: Model): ModelDescription {
  const { architecture, preset, size, angles, frequencies, settings } = config;
  const parameters = Object.values(weights).reduce((sum, { values }) => sum + values.length, 0);
  return {
    architecture,
    ...(preset && { preset }),
    size,
    angles,
    frequencies,
    parameters,
    settings,
    card,
  };
}
