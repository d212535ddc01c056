// From the options of `reconstruct` to the driver's first candidate, with each network loaded once.
import { badOption } from '../core/errors.js';
import type { Measurement } from '../core/types.js';
import type { AnyMethod, Candidate } from '../driver/attempt.js';
import { defaultCandidate, namedCandidate } from '../driver/choice.js';
import { anyRigNetwork, defaultNetworks, type Network, ownRigNetwork } from '../driver/networks.js';
import { methodOptions, METHODS } from '../inverse/methods.js';
import { toProblem } from '../inverse/problem.js';
import { isEchoScan } from '../measurement/echoes.js';
import type { Selection } from '../measurement/sweep.js';
import type { Model } from '../network/index.js';
import type { ReconstructOptions, Settings } from './reconstruct-options.js';

type Source = NonNullable<ReconstructOptions['model']>;

export async function readModel(source: Source): Promise<Model> {
  if (typeof source === 'string' && /[./]/.test(source))
    throw badOption(
      'model',
      `"${source}" is not a shipped model. For a file, pass its bytes, or what loadModel or openModel gives.`,
    );
  if ('config' in Object(source)) return source as Model;
  return (await import('../network/index.js')).loadModel(source as Uint8Array | string);
}

/** Whether the options make sense only for a picture of a quantity. */
function asksForMedium(settings: Settings): boolean {
  const { method, model, refine, stages, backend, before, quantity = 'auto' } = settings;
  const ofMedium = methodOptions().some(
    ({ name }) => name !== 'size' && settings[name] !== undefined,
  );
  const named = [method, model, stages, backend, before].some((value) => value !== undefined);
  return named || ofMedium || !!refine || quantity !== 'auto';
}

/** Which of a sweep's frequencies the work takes, where the user leaves that open. */
export function usualSelection(settings: Settings, own?: Model): Selection {
  // A network for one rig takes its own frequencies out of a sweep.
  if (settings.method === 'das' || (own && own.config.architecture !== 'universal')) return 'all';
  return asksForMedium(settings) ? 'few' : 'auto';
}

export interface Planner {
  /** The method or the model that the options name, if any. */
  named?: AnyMethod;
  /** `size` is that of the answer, where the options give none, and `more` adds to the options. It loads no network. */
  first(measurement: Measurement, size?: number, more?: ReconstructOptions): Candidate;
  /** That of a method, which is the model of the options unless it is a shipped one. */
  networkOf(method: AnyMethod): Promise<Network>;
  dispose(): void;
}

/** `own` is the model that the settings name. */
export function createPlanner(settings: ReconstructOptions, own?: Model): Planner {
  const { method, model: source, backend } = settings;
  const networks = new Map<string | undefined, Network>();
  async function load(name?: string): Promise<Network> {
    if (!networks.has(name)) {
      const model = own ?? (await readModel(name!));
      const { createPredictor } = await import('../network/index.js');
      networks.set(name, { model, predictor: await createPredictor(model, { backend }) });
    }
    return networks.get(name)!;
  }
  const name = typeof source === 'string' ? source : undefined;
  const network = own?.config.architecture === 'universal' ? anyRigNetwork : ownRigNetwork;
  const named = (own ? network(() => load(name), name) : method && METHODS[method]) as
    AnyMethod | undefined;
  const defaults = [...defaultNetworks(load), METHODS.fwi, METHODS.rytov] as AnyMethod[];
  return {
    named,
    first(measurement, size, more) {
      const problem = toProblem(measurement, { ...settings, ...more }, size);
      const chosen = (more?.method && (METHODS[more.method] as AnyMethod)) || named;
      if (!chosen && !asksForMedium(settings) && isEchoScan(problem.recorded))
        return {
          method: METHODS.das,
          problem,
          reason: 'These are wide-band echoes from one side.',
        };
      return chosen ? namedCandidate(chosen, problem) : defaultCandidate(defaults, problem);
    },
    networkOf: ({ model }) => load(model),
    dispose: () => networks.forEach(({ predictor }) => predictor.dispose()),
  };
}
