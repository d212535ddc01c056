// Networks as methods. None is loaded before it runs.
import { InputError } from '../core/errors.js';
import { DEFAULT_SIZE, defaultFrequencies } from '../core/geometry.js';
import { type Answer, GRID_OPTIONS } from '../inverse/method.js';
import { fwi } from '../inverse/waveform/method.js';
import { frequencyPositions } from '../network/input.js';
import type { Model, Prediction, Predictor } from '../network/types.js';
import { isSlowerThanWaveform, unlearnt } from '../network/universal/scope.js';
import type { AnyMethod } from './attempt.js';

export interface Network {
  model: Model;
  predictor: Predictor;
}

type Load = () => Promise<Network>;

const OWN_RIG_OPTIONS = {
  size: GRID_OPTIONS.size,
  stages: { kind: 'count', help: "how many of a cascade's stages run" },
} satisfies AnyMethod['options'];

const { min, max } = fwi.options;
export const ANY_RIG_OPTIONS = { ...OWN_RIG_OPTIONS, ...GRID_OPTIONS, min, max };

function toAnswer({ errorBar, stage, report, corrected, warning, ...medium }: Prediction): Answer {
  return { medium, errorBar, stage, report, corrected, doubt: warning };
}

/** A network for the one rig, frequencies and size that it was trained on. It refuses other data as it runs, and says what it takes. */
export function ownRigNetwork(load: Load, model?: string): AnyMethod {
  return {
    name: 'network',
    model,
    summary: 'a network',
    options: OWN_RIG_OPTIONS,
    async run({ ring, recorded, options }, { signal }) {
      const { model, predictor } = await load();
      const { size } = model.config;
      if ((options.size ?? size) !== size)
        throw new InputError(
          'model-mismatch',
          `The model gives size ${size}, not ${options.size}. The methods fbp and fwi give any size.`,
        );
      return toAnswer(
        await predictor.predict(ring ?? recorded, { stages: options.stages, signal }),
      );
    },
  };
}

export function anyRigNetwork(load: Load, model?: string): AnyMethod {
  return {
    ...ownRigNetwork(load, model),
    options: ANY_RIG_OPTIONS,
    fitsData: true,
    refuses(problem) {
      const subject = unlearnt(problem);
      return subject && `The network has not learnt ${subject}.`;
    },
    declines({ measurement, options }) {
      if (options.refine) return 'Refinement needs no network on this rig.';
      return isSlowerThanWaveform(measurement) && 'The network is slower on a problem this large.';
    },
    async run({ ring, recorded, size, options: { stages, material, absorbing, min, max } }, task) {
      const { predictor } = await load();
      const options = { ...task, size, stages, material, absorbing, min, max };
      return toAnswer(await predictor.predict(ring ?? recorded, options));
    },
  };
}

/** Stated here so that the choice loads no network. A test holds it to the model's own. */
export const GENERAL_PROBLEM = {
  size: DEFAULT_SIZE,
  angles: DEFAULT_SIZE,
  frequencies: /* @__PURE__ */ defaultFrequencies(DEFAULT_SIZE),
};

/** The shipped networks that `reconstruct` takes unasked, best first. */
export function defaultNetworks(load: (model: string) => Promise<Network>): AnyMethod[] {
  const general: AnyMethod = {
    ...ownRigNetwork(() => load('general'), 'general'),
    refuses({ ring, options: { size = GENERAL_PROBLEM.size } }) {
      const isOwn =
        ring?.angles === GENERAL_PROBLEM.angles &&
        size === GENERAL_PROBLEM.size &&
        !(ring.calibrate || ring.known || ring.phaseless) &&
        !frequencyPositions(GENERAL_PROBLEM, ring).includes(-1);
      return !isOwn && 'The network has learnt another ring.';
    },
  };
  return [general, anyRigNetwork(() => load('universal'), 'universal')];
}
