// Runs the cascade for every rig on one measurement at a time.
import pLimit from 'p-limit';
import { checkInteger } from '../../core/checks.js';
import type { Task } from '../../inverse/method.js';
import { toProblem } from '../../inverse/problem.js';
import { typicalMagnitude } from '../../numerics/vectors.js';
import type { Runner } from '../architecture.js';
import { MAX_STAGES } from '../cascade/settings.js';
import type { Backend, PredictOptions } from '../types.js';
import { correct } from './correct.js';
import { barsOfFinished } from './finished.js';
import { StageNetworks } from './networks.js';
import { FORMAT_3, type UniversalConfig } from './settings.js';
import { shortInversion } from './start.js';

/** A typical η a little beyond those of its training. */
const MOST_CONTRAST = 4.5;

export async function createUniversalRunner(
  { settings }: UniversalConfig,
  backend: Backend,
): Promise<Runner> {
  const networks = new StageNetworks(settings);
  const inTurn = pLimit(1);

  const run: Runner<PredictOptions & Task>['run'] = async (measurement, weights, options = {}) => {
    const { stages = settings.stages } = options;
    checkInteger('stages', stages, 1, MAX_STAGES);
    const problem = toProblem(measurement, options);
    const { medium: start, report } = options.start ?? (await shortInversion(problem, options));
    const network = networks.with(backend, weights);
    const { turns } = settings;
    const learnt = await correct(problem, start, network, { ...options, stages, turns });
    if (!learnt)
      return { ...start, errorBar: new Float32Array(start.eta.length), stage: 0, report };
    const { medium, errorBar, errorBars } = learnt;
    const message = 'The network has not learnt objects this strong.';
    const isLearnt = typicalMagnitude(medium.eta) < MOST_CONTRAST;
    const warning = isLearnt ? undefined : { code: 'out-of-depth', message };
    return { ...medium, errorBar, errorBars, stage: stages, report, corrected: start, warning };
  };
  const assess: Runner['assess'] = (weights, problem, answer, signal) =>
    inTurn(() => barsOfFinished(problem, answer, networks.with(backend, weights), signal));

  return {
    run: (...args) => inTurn(() => run(...args)),
    ...(settings.filter.outputs !== FORMAT_3.outputs && { assess }),
    release: () => networks.release(),
  };
}
