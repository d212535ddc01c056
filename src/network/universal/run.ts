// Runs the cascade for every rig on one measurement at a time. Where it cannot be trusted, waveform inversion finishes the job.
import { checkInteger } from '../../core/checks.js';
import type { Warning } from '../../core/errors.js';
import { relativeError } from '../../core/metrics.js';
import { createTurns, warn } from '../../core/task.js';
import type { Measurement, Medium } from '../../core/types.js';
import { percent } from '../../core/wording.js';
import { runMethod } from '../../inverse/methods.js';
import { endedEarly } from '../../inverse/report.js';
import { DEFAULT_TOLERANCE, NOISE_MARGIN } from '../../inverse/setup.js';
import { typicalMagnitude } from '../../numerics/vectors.js';
import type { Runner } from '../architecture.js';
import { MAX_STAGES } from '../cascade/settings.js';
import type { Backend, Prediction, PredictOptions } from '../types.js';
import { StageNetworks } from './networks.js';
import { unlearnt } from './scope.js';
import type { UniversalConfig } from './settings.js';
import { runStages, type Staged } from './stages.js';

/** A typical η a little beyond those of its training. */
const MOST_CONTRAST = 4.5;
/** The start fits part of the noise and of the rig's errors, so a better answer may fit somewhat worse. */
const ALLOWED = { rise: 1.3, misfit: 0.02, tolerances: 3 };
/** From this share of the tolerance on, an answer gives way to an inversion that leaves under this share of its misfit. */
const RIVAL = { tried: 0.6, preferred: 0.5 };
/** Answers this far apart show different objects. The share is just below what an inversion reaches by fitting errors. */
const ANOTHER = { distance: Math.SQRT1_2, preferred: 0.75 };

/** Why waveform inversion should run. If it is only a `rival`, its answer must outdo the network's. */
function doubtAbout(
  { learnt, report }: Required<Staged>,
  tolerance: number,
): { reason: string; rival?: true } | undefined {
  const { medium, first, last } = learnt;
  const noise = NOISE_MARGIN * (last.noise ?? 0);
  const missed = "The network's answer missed the data by";
  if (!(typicalMagnitude(medium.eta) < MOST_CONTRAST))
    return { reason: 'The network has not learnt objects this strong.' };
  if (last.misfit > Math.max(Math.hypot(ALLOWED.rise * first.misfit, ALLOWED.misfit), noise)) {
    return {
      reason: `${missed} ${percent(last.misfit, 1)}, and its start by ${percent(first.misfit, 1)}.`,
    };
  }
  const exceeds = (share: number): boolean => last.misfit > Math.hypot(share * tolerance, noise);
  if (exceeds(ALLOWED.tolerances)) return { reason: `${missed} ${percent(last.misfit)}.` };
  // Only a whole inversion tells a slow start from a rig's own errors. A level fit of unknown noise is taken for noise.
  if (exceeds(RIVAL.tried) && (last.noise !== undefined || endedEarly(report))) {
    return {
      reason: `${missed} ${percent(last.misfit)}, and a longer inversion fits better.`,
      rival: true,
    };
  }
  return undefined;
}

/** A rig's own errors put a floor under both misfits, so less is asked of an inversion that finds another object. */
export function outdoes(rival: Prediction, { learnt, report }: Required<Staged>): boolean {
  const misfit = (learnt.first.misfit * rival.report!.history.at(-1)!) / report.history.at(-1)!;
  const isAnother = relativeError(learnt.medium, rival) > ANOTHER.distance;
  return misfit < (isAnother ? ANOTHER : RIVAL).preferred * learnt.last.misfit;
}

export async function createUniversalRunner(
  config: UniversalConfig,
  backend: Backend,
): Promise<Runner> {
  const networks = new StageNetworks(config);
  const inTurn = createTurns();

  async function byWaveform(
    measurement: Measurement,
    options: PredictOptions,
    handedOver: string,
  ): Promise<Prediction> {
    const { medium, report } = await runMethod('fwi', measurement, options);
    return { ...medium, report, handedOver };
  }

  const run: Runner['run'] = async (measurement, weights, options = {}) => {
    const { stages = config.settings.stages } = options;
    checkInteger('stages', stages, 1, MAX_STAGES);
    const subject = unlearnt(measurement, options.size);
    if (subject) return byWaveform(measurement, options, `The network has not learnt ${subject}.`);
    const { start, report, learnt } = await runStages(
      measurement,
      networks.with(backend, weights),
      { ...options, stages, turns: config.settings.turns },
    );
    const blank = (medium: Medium): Float32Array => new Float32Array(medium.eta.length);
    if (!learnt) return { ...start, errorBar: blank(start), stage: 0, report };
    const { tolerance = DEFAULT_TOLERANCE } = measurement;
    const staged = { start, report: report!, learnt };
    const doubt = doubtAbout(staged, tolerance);
    if (doubt) {
      // An answer that is thrown away must not warn.
      const held: Warning[] = [];
      const onWarning = (warning: Warning): void => void held.push(warning);
      const inverted = await byWaveform(measurement, { ...options, onWarning }, doubt.reason);
      if (!doubt.rival || outdoes(inverted, staged)) {
        for (const warning of held) warn(options, warning);
        return inverted;
      }
    }
    return { ...learnt.medium, errorBar: learnt.errorBar, stage: stages, report };
  };

  return { run: (...args) => inTurn(() => run(...args)), release: () => networks.release() };
}
