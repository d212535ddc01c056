// One door to every way of recovering a medium: a network, back-projection or full-waveform
// inversion, then refinement and the trust figure.
import { checkMeasurement } from '../core/checks.js';
import { badOption, EquiscatterError, InputError, type Warning } from '../core/errors.js';
import { sinogramOf } from '../core/geometry.js';
import { warn } from '../core/task.js';
import type { Measurement, Medium, Report, TaskOptions } from '../core/types.js';
import { warnOfUnknown } from '../core/unknown-options.js';
import { ABOUT_THE_ANSWER } from '../forward/survey.js';
import type { RunOptions } from '../inverse/method.js';
import { type MethodName, REFINER, runMethod } from '../inverse/methods.js';
import {
  checkQuantity,
  errorBarOf,
  type Properties,
  propertiesOf,
  type Quantity,
  surroundingsOf,
  toQuantity,
  usualQuantity,
} from '../inverse/quantity.js';
import { chooseSize, prepareMeasurement, withinRegion } from '../inverse/setup.js';
import { unaffordable } from '../inverse/trust/cost.js';
import { assessTrust, type Trust, type TrustOptions } from '../inverse/trust/index.js';
import type { Backend, Model, Predictor } from '../network/index.js';
import { chooseMethod } from './default-model.js';
import { describedMeasurement } from './description.js';
import {
  type CheckpointOptions,
  identify,
  type Resume,
  withCheckpoints,
} from './inversion-checkpoint.js';
import {
  checkReconstructOptions,
  checkScopes,
  reconstructOptionNames,
  type ReconstructOptions,
} from './reconstruct-options.js';

export type { ReconstructOptions };

export interface Reconstruction extends Properties {
  medium: Medium;
  /** From a cascade, [y, x]: at nine in ten of an object's nodes, the true η lies within this of the answer. */
  errorBar?: Float32Array;
  /** From a cascade: how many stages made its answer. Later ones, if any ran, made it worse. */
  stage?: number;
  /** From `universal`: why waveform inversion finished the job, if it did. There is then no error bar. */
  handedOver?: string;
  /** What made the first answer. */
  method: MethodName | 'network';
  /** The network's name, if it is a shipped one. */
  model?: string;
  /** How the last iterative method went, if one ran. */
  report?: Report;
  /** Where the network ran, if one did. */
  backend?: Backend;
  /** Those of the measurement that were used. */
  frequencies: number[];
  /** ‖simulated − measured‖ / ‖measured‖ at each of them. Absent with `trust: false`, or after the warning that it was not checked. */
  misfit?: number[];
  /** False when the answer does not explain the data, or is in doubt all the same. Absent when `misfit` is. */
  trusted?: boolean;
  /** The one that was chosen. */
  quantity?: Quantity;
  /** That quantity, [y, x]. */
  values?: Float32Array;
  /** Its imaginary part, for an absorbing medium. */
  valuesImag?: Float32Array;
  /** `errorBar` in its terms. */
  valuesErrorBar?: Float32Array;
}

/** With the doubt that the method itself has. */
type Recovered = Omit<Reconstruction, 'frequencies'> & { doubt?: Warning };

/** What may change from one measurement to the next. */
export type SampleOptions = TaskOptions &
  CheckpointOptions &
  Pick<RunOptions, 'helpers'> & { size?: number };

/** Settings with their network loaded, for use on many measurements. */
export interface Pipeline {
  reconstruct(measurement: Measurement, options: SampleOptions): Promise<Reconstruction>;
  dispose(): void;
}

interface Network {
  model: Model;
  predictor: Predictor;
}

async function loadNetwork(
  model: ReconstructOptions['model'],
  settings: ReconstructOptions,
): Promise<Network> {
  const { backend, size } = settings;
  if (typeof model === 'string' && /[./]/.test(model)) {
    throw badOption(
      'model',
      `"${model}" is not a shipped model. For a file, pass its bytes, or what loadModel or openModel gives.`,
    );
  }
  const { createPredictor, loadModel } = await import('../network/index.js');
  const { loadArchitecture } = await import('../network/registry.js');
  const loaded =
    'config' in Object(model) ? (model as Model) : await loadModel(model as Uint8Array | string);
  const { anyProblem } = await loadArchitecture(loaded.config.architecture);
  if (settings.model !== undefined) checkScopes(settings, anyProblem ? 'universal' : 'a network');
  if (!anyProblem && size !== undefined && size !== loaded.config.size) {
    throw new InputError(
      'model-mismatch',
      `The model gives size ${loaded.config.size}, not ${size}. The methods fbp and fwi give any size.`,
    );
  }
  return { model: loaded, predictor: await createPredictor(loaded, { backend }) };
}

/** An answer so wild that the solver refuses it is still returned, as one not to be trusted. */
async function trustIn(
  medium: Medium,
  measurement: Measurement,
  options: TrustOptions,
): Promise<Trust> {
  try {
    return await assessTrust(medium, measurement, options);
  } catch (error) {
    if (options.signal?.aborted || !(error instanceof EquiscatterError)) throw error;
    const message = `The answer could not be checked against the data. ${error.message}`;
    return {
      misfit: measurement.frequencies.map(() => Infinity),
      warning: { code: 'unchecked', message },
    };
  }
}

export async function createPipeline(settings: ReconstructOptions): Promise<Pipeline> {
  checkReconstructOptions(settings);
  const { model, refine, trust = true, quantity } = settings;
  /** Without a model of the caller's, each measurement may call for another. */
  const networks = new Map<ReconstructOptions['model'], Network>();
  async function networkOf(chosen: ReconstructOptions['model']): Promise<Network> {
    if (!networks.has(chosen)) networks.set(chosen, await loadNetwork(chosen, settings));
    return networks.get(chosen)!;
  }
  const anyFrequencies = model === undefined || (await networkOf(model)).predictor.anyProblem;
  const sizeFor = (options: SampleOptions) =>
    settings.size ?? settings.initial?.size ?? options.size;

  /** What gives the first answer, and on which grid. A model counts by its weights, not by its name. */
  async function originOf(
    measurement: Measurement,
    options: SampleOptions,
  ): Promise<[first: unknown, size?: number]> {
    const { method, model: chosen } = chooseMethod(measurement, settings, options.size);
    if (method !== 'network') return [method, sizeFor(options)];
    const { model, predictor } = await networkOf(chosen ?? settings.model);
    // All that `universal` saves is the waveform inversion with which it starts or ends.
    if (predictor.anyProblem && !refine) return [REFINER, sizeFor(options)];
    return [{ config: model.config, weights: model.weights }];
  }

  async function recover(
    measurement: Measurement,
    options: SampleOptions,
    resume?: Resume,
  ): Promise<Recovered> {
    const { signal, onProgress, onWarning, helpers } = options;
    const given = { ...settings, signal, onProgress, onWarning, helpers };
    const { method, model: name = model } = chooseMethod(measurement, settings, options.size);
    const size = sizeFor(options);
    const fromOutset = () =>
      resume?.({ size: size ?? chooseSize(prepareMeasurement(measurement)) });
    let first: Recovered;
    if (method === 'network') {
      const { predictor } = await networkOf(name);
      const { stages, absorbing, min, max } = settings;
      const problem = { size, absorbing, min, max, helpers, onProgress, onWarning };
      const { errorBar, stage, warning, report, handedOver, ...medium } = await predictor.predict(
        measurement,
        {
          stages,
          signal,
          ...(predictor.anyProblem && { ...problem, ...(!refine && fromOutset()) }),
        },
      );
      first = {
        medium: withinRegion(medium, measurement),
        ...(!refine && { ...(errorBar && { errorBar }), ...(warning && { doubt: warning }) }),
        ...(stage !== undefined && { stage }),
        ...(report && { report }),
        ...(handedOver && { handedOver }),
        method,
        ...(typeof name === 'string' && { model: name }),
        backend: predictor.backend,
      };
    } else {
      const resuming = method === REFINER && fromOutset();
      first = {
        ...(await runMethod(method, measurement, { ...given, ...resuming, size })),
        method,
      };
    }
    if (!refine || method === REFINER) return first;
    // On a sinogram the refiner starts from Rytov's answer by itself, and is then free to take out its ripples.
    const initial = sinogramOf(measurement) && method !== 'network' ? undefined : first.medium;
    const grid = { size: first.medium.size };
    const resuming = resume?.({ ...grid, refined: initial });
    return {
      ...first,
      ...(await runMethod(REFINER, measurement, { ...given, ...resuming, ...grid, initial })),
    };
  }

  return {
    async reconstruct(given, options) {
      const { signal, onWarning } = options;
      signal?.throwIfAborted();
      checkMeasurement(given);
      // Any other network takes its own frequencies out of a sweep.
      const { select = anyFrequencies ? 'auto' : 'all' } = settings;
      const measurement = await describedMeasurement(given, {
        ...settings,
        select,
        signal,
        onWarning,
      });
      const surroundings = surroundingsOf(measurement, settings.speed);
      if (quantity && quantity !== 'auto') checkQuantity(quantity, surroundings);
      // What is wrong with the answer itself often follows from a fault of the data, which is then told first.
      const symptoms: Warning[] = [];
      const recovering: SampleOptions = {
        ...options,
        onWarning: (warning) =>
          ABOUT_THE_ANSWER.includes(warning.code) ? symptoms.push(warning) : warn(options, warning),
      };
      const { doubt, ...result } =
        options.checkpoint || options.onCheckpoint
          ? await withCheckpoints(
              identify(given, { ...settings }, ...(await originOf(measurement, options))),
              { ...options, min: settings.min, max: settings.max },
              (resume) => recover(measurement, recovering, resume),
            )
          : await recover(measurement, recovering);
      // An answer that has been through waveform inversion fits as well as the data allow.
      const method =
        refine || (result.method === 'network' && result.report) ? REFINER : result.method;
      const unchecked = trust && method !== REFINER && unaffordable(result.medium, measurement);
      if (unchecked) warn(options, unchecked);
      else if (trust) {
        const {
          misfit,
          warning,
          furtherWarnings = [],
        } = await trustIn(result.medium, measurement, {
          signal,
          method,
          iterations: settings.iterations,
          min: settings.min,
          // The report of `universal` is that of its start.
          report: result.errorBar ? undefined : result.report,
        });
        Object.assign(result, { misfit, trusted: !warning && !doubt });
        if (warning)
          symptoms[warning.cause === 'unexplained' ? 'push' : 'unshift'](
            warning,
            ...furtherWarnings,
          );
      }
      for (const warning of doubt ? [...symptoms, doubt] : symptoms) warn(options, warning);
      if (quantity) {
        const { medium, errorBar } = result;
        const chosen = quantity === 'auto' ? usualQuantity(medium, surroundings) : quantity;
        const { eta, etaImag } = toQuantity(medium, chosen, surroundings);
        Object.assign(
          result,
          { quantity: chosen, values: eta },
          etaImag && { valuesImag: etaImag },
          errorBar && { valuesErrorBar: errorBarOf(medium, errorBar, chosen, surroundings) },
        );
      }
      return {
        ...result,
        frequencies: measurement.frequencies,
        ...propertiesOf(result.medium, surroundings),
      };
    },
    dispose: () => networks.forEach(({ predictor }) => predictor.dispose()),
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
