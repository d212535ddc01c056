// One door to every way of recovering a medium: a network, back-projection or full-waveform
// inversion, then refinement and the trust figure.
import { checkChoice, checkMeasurement, checkPositive } from '../core/checks.js';
import { EquiscatterError, InputError } from '../core/errors.js';
import { isRing } from '../core/geometry.js';
import { warn } from '../core/task.js';
import type { Measurement, Medium, TaskOptions } from '../core/types.js';
import {
  assessTrust,
  backProject,
  invertWaveform,
  QUANTITIES,
  toQuantity,
} from '../inverse/index.js';
import type { Quantity, Trust } from '../inverse/index.js';
import type { Backend, BackendChoice, Model, Predictor } from '../network/index.js';
import { DEFAULT_MODEL } from './default-model.js';

const METHODS = ['fbp', 'fwi'] as const;

export interface ReconstructOptions extends TaskOptions {
  /** A model, its file's bytes, or a shipped name. `general` unless `method` is given. */
  model?: Model | Uint8Array | string;
  /** Filtered back-projection or full-waveform inversion, in place of a network. */
  method?: (typeof METHODS)[number];
  /** Runs full-waveform inversion from the first answer. */
  refine?: boolean;
  /** Simulates the answer and compares it with the data. On by default. */
  trust?: boolean;
  /** Where a network runs. */
  backend?: BackendChoice;
  /** Nodes a side, for a `method`. A network has its own size. */
  size?: number;
  /** Also gives the answer as this quantity, in `values`. */
  quantity?: Quantity;
  /** The background's wave speed for `sound-speed`, if the rig does not give it. */
  speed?: number;
  /** Bounds on η. These and the next two are for `fwi` and `refine`. */
  min?: number;
  max?: number;
  totalVariation?: number;
  iterations?: number;
  /** Also recovers `etaImag`. For `fbp`, `fwi` and `refine`. */
  absorbing?: boolean;
  /** The Tikhonov weight of `fbp`. */
  regularization?: number;
}

export interface Reconstruction {
  medium: Medium;
  /** Where the network ran, if one did. */
  backend?: Backend;
  /** ‖simulated − measured‖ / ‖measured‖ at each frequency. Absent with `trust: false`. */
  misfit?: number[];
  /** False when the answer does not explain the data. Absent with `trust: false`. */
  trusted?: boolean;
  /** The chosen `quantity`, [y, x]. */
  values?: Float32Array;
  /** Its imaginary part, for an absorbing medium. */
  valuesImag?: Float32Array;
}

/** What may change from one measurement to the next. */
export type SampleOptions = TaskOptions & { size?: number };

/** Settings with their network loaded, for use on many measurements. */
export interface Pipeline {
  reconstruct(measurement: Measurement, options: SampleOptions): Promise<Reconstruction>;
  dispose(): void;
}

/** The stages that each option is for. */
const SCOPES = {
  min: ['fwi', 'refine'],
  max: ['fwi', 'refine'],
  totalVariation: ['fwi', 'refine'],
  iterations: ['fwi', 'refine'],
  absorbing: ['fbp', 'fwi', 'refine'],
  regularization: ['fbp'],
  backend: ['a network'],
};

function refuse(option: string, message: string): never {
  throw new InputError('bad-option', message, { option });
}

/** An option that would have no effect is refused, so that nobody believes it had one. */
export function checkReconstructOptions(options: ReconstructOptions): void {
  const { model, method, refine, quantity } = options;
  if (method !== undefined) checkChoice('method', method, METHODS);
  if (quantity !== undefined) checkChoice('quantity', quantity, QUANTITIES);
  if (method && model !== undefined) refuse('method', 'Give a model or a method, not both.');
  if (method === 'fwi' && refine) refuse('refine', 'refine adds fwi to a model or to fbp only.');
  if (options.speed !== undefined) {
    checkPositive('speed', options.speed);
    if (quantity !== 'sound-speed')
      refuse('speed', 'speed applies only to the quantity sound-speed.');
  }
  const stages = [method ?? 'a network', refine && 'refine'];
  for (const [name, scope] of Object.entries(SCOPES)) {
    if (options[name as keyof typeof SCOPES] === undefined) continue;
    if (scope.some((stage) => stages.includes(stage))) continue;
    refuse(name, `${name} applies only to ${scope.join(' or ')}, not to ${stages[0]}.`);
  }
}

async function loadPredictor({
  model = DEFAULT_MODEL,
  backend,
  size,
}: ReconstructOptions): Promise<Predictor> {
  if (typeof model === 'string' && /[./]/.test(model)) {
    refuse(
      'model',
      `"${model}" is not a shipped model. For a file, pass its bytes, or what loadModel or openModel gives.`,
    );
  }
  const { createPredictor, loadModel } = await import('../network/index.js');
  const loaded =
    'config' in Object(model) ? (model as Model) : await loadModel(model as Uint8Array | string);
  if (size !== undefined && size !== loaded.config.size) {
    throw new InputError(
      'model-mismatch',
      `The model gives size ${loaded.config.size}, not ${size}. The methods fbp and fwi give any size.`,
    );
  }
  return createPredictor(loaded, { backend });
}

/** An answer so wild that the solver refuses it is still returned, as one not to be trusted. */
async function trustIn(
  medium: Medium,
  measurement: Measurement,
  signal?: AbortSignal,
): Promise<Trust> {
  try {
    return await assessTrust(medium, measurement, { signal });
  } catch (error) {
    if (signal?.aborted || !(error instanceof EquiscatterError)) throw error;
    const message = `The answer could not be checked against the data. ${error.message}`;
    return {
      misfit: measurement.frequencies.map(() => Infinity),
      warning: { code: 'unchecked', message },
    };
  }
}

export async function createPipeline(settings: ReconstructOptions): Promise<Pipeline> {
  checkReconstructOptions(settings);
  const { method, refine, trust = true, quantity } = settings;
  const { min, max, totalVariation, iterations, absorbing, regularization } = settings;
  const inversion = { min, max, totalVariation, iterations, absorbing };
  const predictor = method ? undefined : await loadPredictor(settings);

  async function recover(measurement: Measurement, options: SampleOptions): Promise<Medium> {
    const { signal, onProgress, onWarning } = options;
    const task = { signal, onProgress, onWarning, size: settings.size ?? options.size };
    if (method === 'fwi') return invertWaveform(measurement, { ...task, ...inversion });
    const initial = predictor
      ? await predictor.predict(measurement)
      : await backProject(measurement, { ...task, absorbing, regularization });
    if (!refine) return initial;
    return invertWaveform(measurement, { ...task, ...inversion, size: initial.size, initial });
  }

  return {
    async reconstruct(measurement, options) {
      options.signal?.throwIfAborted();
      checkMeasurement(measurement);
      const result: Reconstruction = { medium: await recover(measurement, options) };
      if (predictor) result.backend = predictor.backend;
      if (trust) {
        const { misfit, warning } = await trustIn(result.medium, measurement, options.signal);
        Object.assign(result, { misfit, trusted: !warning });
        if (warning) warn(options, warning);
      }
      if (quantity) {
        const speed = settings.speed ?? (isRing(measurement) ? undefined : measurement.rig.speed);
        const { eta, etaImag } = toQuantity(result.medium, quantity, { speed });
        Object.assign(result, { values: eta }, etaImag && { valuesImag: etaImag });
      }
      return result;
    },
    dispose: () => predictor?.dispose(),
  };
}

/** Recovers the medium that scattered `measurement`. */
export async function reconstruct(
  measurement: Measurement,
  options: ReconstructOptions = {},
): Promise<Reconstruction> {
  const pipeline = await createPipeline(options);
  try {
    return await pipeline.reconstruct(measurement, options);
  } finally {
    pipeline.dispose();
  }
}
