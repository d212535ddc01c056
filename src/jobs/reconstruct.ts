// One door to every way of recovering a medium: a network, back-projection or full-waveform
// inversion, then refinement and the trust figure.
import { checkChoice, checkMeasurement, checkPositive } from '../core/checks.js';
import { badOption, EquiscatterError, InputError } from '../core/errors.js';
import { isRing } from '../core/geometry.js';
import { warn } from '../core/task.js';
import type { Measurement, Medium, Report, TaskOptions } from '../core/types.js';
import { type OptionNames, warnOfUnknown } from '../core/unknown-options.js';
import { assessTrust, QUANTITIES, toQuantity } from '../inverse/index.js';
import type { Quantity, Trust } from '../inverse/index.js';
import type { Answer } from '../inverse/method.js';
import { METHOD_NAMES, methodOptions, REFINER, runMethod } from '../inverse/methods.js';
import type { MethodName, MethodOptions } from '../inverse/methods.js';
import type { Backend, BackendChoice, Model, Predictor } from '../network/index.js';
import { DEFAULT_MODEL } from './default-model.js';

/** Each method's own options are those of its function, such as `invertWaveform`. */
export interface ReconstructOptions extends MethodOptions, TaskOptions {
  /** A model, its file's bytes, or a shipped name. `general` unless `method` is given. */
  model?: Model | Uint8Array | string;
  /** Filtered back-projection or full-waveform inversion, in place of a network. */
  method?: MethodName;
  /** Runs full-waveform inversion from the first answer. */
  refine?: boolean;
  /** Simulates the answer and compares it with the data. On by default. */
  trust?: boolean;
  /** Where a network runs. */
  backend?: BackendChoice;
  /** Also gives the answer as this quantity, in `values`. */
  quantity?: Quantity;
  /** The background's wave speed for `sound-speed`, if the rig does not give it. */
  speed?: number;
}

export interface Reconstruction {
  medium: Medium;
  /** How the last iterative method went, if one ran. */
  report?: Report;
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

export function reconstructOptionNames(): OptionNames<ReconstructOptions> {
  const ofMethods = Object.fromEntries(methodOptions().map(({ name }) => [name, 1]));
  const own = { model: 1, method: 1, refine: 1, trust: 1, backend: 1, quantity: 1, speed: 1 };
  return { ...(ofMethods as OptionNames<MethodOptions>), ...own };
}

/** What each option applies to. A network has a size too, and `refine` has its own start. */
function scopes(): [keyof ReconstructOptions, string[]][] {
  const own = methodOptions().filter(({ name }) => name !== 'size');
  return [
    ...own.map(({ name, methods }): [typeof name, string[]] => [
      name,
      methods.includes(REFINER) && name !== 'initial' ? [...methods, 'refine'] : methods,
    ]),
    ['backend', ['a network']],
  ];
}

/** An option that would have no effect is refused, so that nobody believes it had one. */
export function checkReconstructOptions(
  options: Omit<ReconstructOptions, keyof MethodOptions> & {
    [Name in keyof MethodOptions]: unknown;
  },
): void {
  const { model, method, refine, quantity } = options;
  if (method !== undefined) checkChoice('method', method, METHOD_NAMES);
  if (quantity !== undefined) checkChoice('quantity', quantity, QUANTITIES);
  if (method && model !== undefined)
    throw badOption('method', 'Give a model or a method, not both.');
  if (method === REFINER && refine)
    throw badOption('refine', 'refine adds fwi to a model or to another method only.');
  if (options.speed !== undefined) {
    checkPositive('speed', options.speed);
    if (quantity !== 'sound-speed')
      throw badOption('speed', 'speed applies only to the quantity sound-speed.');
  }
  const stages = [method ?? 'a network', refine && 'refine'];
  for (const [name, scope] of scopes()) {
    if (options[name] === undefined) continue;
    if (scope.some((stage) => stages.includes(stage))) continue;
    throw badOption(name, `${name} applies only to ${scope.join(' or ')}, not to ${stages[0]}.`);
  }
}

async function loadPredictor({
  model = DEFAULT_MODEL,
  backend,
  size,
}: ReconstructOptions): Promise<Predictor> {
  if (typeof model === 'string' && /[./]/.test(model)) {
    throw badOption(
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
  const predictor = method ? undefined : await loadPredictor(settings);

  async function recover(measurement: Measurement, options: SampleOptions): Promise<Answer> {
    const { signal, onProgress, onWarning } = options;
    const given = { ...settings, signal, onProgress, onWarning };
    const size = settings.size ?? settings.initial?.size ?? options.size;
    const first = method
      ? await runMethod(method, measurement, { ...given, size })
      : { medium: await predictor!.predict(measurement) };
    if (!refine) return first;
    return runMethod(REFINER, measurement, {
      ...given,
      size: first.medium.size,
      initial: first.medium,
    });
  }

  return {
    async reconstruct(measurement, options) {
      options.signal?.throwIfAborted();
      checkMeasurement(measurement);
      const result: Reconstruction = await recover(measurement, options);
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
  warnOfUnknown(options, reconstructOptionNames());
  const pipeline = await createPipeline(options);
  try {
    return await pipeline.reconstruct(measurement, options);
  } finally {
    pipeline.dispose();
  }
}
