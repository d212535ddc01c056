// The cascade. Each stage simulates the answer so far, takes the gradient of its misfit to the data, and
// hands both to a convolutional network, which corrects the answer. No gradient passes through the solver.
import { checkInteger, checkPositive } from '../../core/checks.js';
import { badOption } from '../../core/errors.js';
import { checkRig } from '../../forward/rig.js';
import {
  type Architecture,
  DEFAULT_RECIPE,
  type OnePassNetwork,
  type Parameter,
} from '../architecture.js';
import { configureFilter, filterParameters } from '../filter/index.js';
import { uncompressed } from '../uncompressed/index.js';
import { featureCount, STAGE_PREFIX } from './features.js';
import { createCascadeRunner } from './run.js';
import { type CascadeConfig, type CascadeSettings, MAX_STAGES, startConfig } from './settings.js';

const DEFAULT_STAGES = { ring: 6, rig: 8 };
const MOST_GROUPS = 3;

/** On a full ring the highest frequency sees all that the others do, and a near answer skips no cycle. */
function groupFrequencies(frequencies: number[], ring: boolean): number[][] {
  const ascending = [...frequencies.keys()].sort((a, b) => frequencies[a] - frequencies[b]);
  if (ring) return [ascending.slice(-1)];
  const count = Math.min(MOST_GROUPS, ascending.length);
  return Array.from({ length: count }, (_, group) =>
    ascending.filter((_, rank) => Math.floor((rank * count) / ascending.length) === group),
  );
}

function checkSettings({ settings, frequencies }: CascadeConfig): void {
  checkInteger('stages', settings.stages, 1, MAX_STAGES);
  checkPositive('contrast', settings.contrast);
  for (const position of settings.groups.flat())
    checkInteger('A frequency', position, 0, frequencies.length - 1);
  if (!settings.start) checkRig(settings.rig!);
}

export const stageParameters = (config: CascadeConfig): Parameter[] =>
  filterParameters(config.settings.filter, config.size, featureCount(config), STAGE_PREFIX);

const start = uncompressed as OnePassNetwork;

export const cascade: Architecture<CascadeSettings> = {
  options: ['width', 'stages'],

  configure(problem, options, circumstances) {
    if (options.preset) throw badOption('preset', 'The paper has no cascade, so it has no preset.');
    const ring = !circumstances!.rig;
    const { stages = DEFAULT_STAGES[ring ? 'ring' : 'rig'] } = options;
    checkInteger('stages', stages, 1, MAX_STAGES);
    // The last output is the error bar.
    const outputs = circumstances!.absorbing ? 3 : 2;
    return {
      stages,
      filter: { ...configureFilter(options), outputs } as CascadeSettings['filter'],
      groups: groupFrequencies(problem.frequencies, ring),
      ...circumstances!,
      ...(ring && { start: start.configure(problem, options) }),
    };
  },

  parameters(config) {
    checkSettings(config);
    const first = startConfig(config);
    return [...(first ? start.parameters(first) : []), ...stageParameters(config)];
  },

  createRunner: createCascadeRunner,

  recipe: () => ({ ...DEFAULT_RECIPE, learningRate: 5e-3, epochs: 60, noise: 0.15 }),
};
