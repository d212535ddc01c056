// Runs the cascade for every rig on one measurement at a time.
import pLimit from 'p-limit';
import { checkInteger } from '../../core/checks.js';
import { typicalMagnitude } from '../../numerics/vectors.js';
import type { Runner } from '../architecture.js';
import { MAX_STAGES } from '../cascade/settings.js';
import type { Backend } from '../types.js';
import { invertAndCorrect } from './correct.js';
import { StageNetworks } from './networks.js';
import type { UniversalConfig } from './settings.js';

/** A typical η a little beyond those of its training. */
const MOST_CONTRAST = 4.5;

export async function createUniversalRunner(
  config: UniversalConfig,
  backend: Backend,
): Promise<Runner> {
  const networks = new StageNetworks(config);
  const inTurn = pLimit(1);

  const run: Runner['run'] = async (measurement, weights, options = {}) => {
    const { stages = config.settings.stages } = options;
    checkInteger('stages', stages, 1, MAX_STAGES);
    const { start, report, learnt } = await invertAndCorrect(
      measurement,
      networks.with(backend, weights),
      { ...options, stages, turns: config.settings.turns },
    );
    if (!learnt)
      return { ...start, errorBar: new Float32Array(start.eta.length), stage: 0, report };
    const { medium, errorBar } = learnt;
    const message = 'The network has not learnt objects this strong.';
    const isLearnt = typicalMagnitude(medium.eta) < MOST_CONTRAST;
    const warning = isLearnt ? undefined : { code: 'out-of-depth', message };
    return { ...medium, errorBar, stage: stages, report, corrected: start, warning };
  };

  return { run: (...args) => inTurn(() => run(...args)), release: () => networks.release() };
}
