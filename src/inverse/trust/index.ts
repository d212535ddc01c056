// How far an answer can be trusted: how well it explains its data, and whether that proves anything.
import { checkConditions, checkMeasurement } from '../../core/checks.js';
import type { Warning } from '../../core/errors.js';
import { isRing, sinogramOf } from '../../core/geometry.js';
import type { Measurement, Medium, TaskOptions } from '../../core/types.js';
import { warnOfUnknown } from '../../core/unknown-options.js';
import { frequencyLabel, optionName, percent } from '../../core/wording.js';
import { DEFAULT_TOLERANCE } from '../setup.js';
import { causeByTrial, SKIPPED_CYCLE, totalFieldCause, TRIAL } from './causes.js';
import { compare, type Comparison, rootMeanSquare } from './comparison.js';
import { netGain, notReciprocal, tooFewData, undecidedScale } from './doubts.js';

export interface Trust {
  /** ‖simulated − measured‖ / ‖measured‖ at each frequency. */
  misfit: number[];
  /** ‖noise‖ / ‖measured‖ at each frequency, where reciprocity reveals it. */
  noise?: number[];
  /** The gravest reason for doubt. */
  warning?: Warning;
  /** Any others. */
  furtherWarnings?: Warning[];
}

export interface TrustOptions extends Pick<TaskOptions, 'signal'> {
  /** The misfit that a good answer may leave, noise aside. By default the measurement's, or 0.1. */
  tolerance?: number;
  /** What made the answer. After `fwi` a misfit must lie with the data, and trial inversions seek its cause. */
  method?: string;
  /** The limit that `fwi` was given. A low one is itself the likely cause of a misfit. */
  iterations?: number;
}

/** The slack on the noise estimate. */
const NOISE_MARGIN = 1.25;
/**
 * Waveform inversion can hide most of a wrong scale in a wrong medium, so from this share of the
 * tolerance on, its misfit is looked into.
 */
const SUSPECT_SHARE = 0.2;

/** ‖simulated − measured‖ / ‖measured‖ over the measured pairs, at each frequency. */
export async function dataMisfit(
  medium: Medium,
  measurement: Measurement,
  options: Pick<TaskOptions, 'signal'> = {},
): Promise<number[]> {
  warnOfUnknown(options, {});
  checkMeasurement(measurement);
  return (await compare(medium, measurement, options.signal)).misfit;
}

/** `excess` is each frequency's misfit over what is tolerated. A wrong medium shows most at the highest. */
function loneFrequencyCause(
  { frequencies }: Measurement,
  excess: number[],
  worst: number,
): string | undefined {
  const alone = excess.every((value, f) => f === worst || value <= 1);
  if (!alone || !frequencies.some((frequency) => frequency > frequencies[worst])) return undefined;
  return `All other frequencies fit, higher ones too, so suspect the data at this one. Leave it out with ${optionName('select')}.`;
}

/** For a misfit whose cause was not found. */
function advice(measurement: Measurement, method?: string): string {
  if (method === 'fwi') {
    return `${SKIPPED_CYCLE} Otherwise check the rig (info --plot draws it), the bounds, and that the object lies within the domain. If the rig's own errors are this large, raise ${optionName('tolerance')}.`;
  }
  if (method === 'rytov')
    return `The Rytov approximation misses objects that bend the wave much; refinement (--refine) can do better. Otherwise check the wavelength, the distance and the direction of turning.`;
  if (sinogramOf(measurement) && method === 'fbp')
    return 'Back-projection misses objects that delay the wave by a radian or more. Use --method rytov.';
  const weakness =
    method === 'network'
      ? 'A network misses objects unlike its training set'
      : isRing(measurement) && method !== 'fbp'
        ? 'A network misses objects unlike its training set, and back-projection strong ones'
        : 'Back-projection misses strong objects';
  return `${weakness}; refinement (--refine) or full-waveform inversion (--method fwi) can do better, and will look for other causes.`;
}

async function poorFit(
  medium: Medium,
  measurement: Measurement,
  { misfit, noise }: Comparison,
  options: TrustOptions,
  seekCause: boolean,
): Promise<Warning | undefined> {
  const { tolerance = measurement.tolerance ?? DEFAULT_TOLERANCE, method, signal } = options;
  const excessOver = (allowed: number): number[] =>
    misfit.map((value, f) => value / Math.hypot(allowed, NOISE_MARGIN * (noise?.[f] ?? 0)));
  const excess = excessOver(tolerance);
  const worst = excess.indexOf(Math.max(...excess));
  const poor = excess[worst] > 1;
  // A raised tolerance says that the rig has errors of its own, which no trial would remove.
  const close =
    tolerance <= DEFAULT_TOLERANCE && rootMeanSquare(excessOver(SUSPECT_SHARE * tolerance)) > 1;
  const cutShort = method === 'fwi' && (options.iterations ?? Infinity) < TRIAL.iterations;
  const suspect = seekCause && method === 'fwi' && !cutShort && (poor || close);
  if (!poor && !suspect) return undefined;
  const suspicion = {
    tolerance,
    tolerated: !poor,
    misfit: rootMeanSquare(misfit),
    noise: rootMeanSquare(noise ?? [0]),
    absorbing: !!medium.etaImag,
    signal,
  };
  const cause =
    (poor && (loneFrequencyCause(measurement, excess, worst) ?? totalFieldCause(measurement))) ||
    (suspect && (await causeByTrial(measurement, suspicion))) ||
    (poor && cutShort && `The inversion had few iterations. Raise ${optionName('iterations')}.`);
  if (!poor && !cause) return undefined;
  const context = noise
    ? `where noise accounts for about ${percent(noise[worst])}`
    : 'and these data give no estimate of their noise';
  const finding = `the misfit is ${percent(misfit[worst])} at ${frequencyLabel(measurement, worst)}, ${context}`;
  return {
    code: 'poor-fit',
    message: `The answer does not explain the data: ${finding}. ${cause || advice(measurement, method)}`,
  };
}

/** The data misfit, with a warning if it is more than the noise accounts for, or if a good fit proves little. */
export async function assessTrust(
  medium: Medium,
  measurement: Measurement,
  options: TrustOptions = {},
): Promise<Trust> {
  warnOfUnknown(options, { tolerance: 1, method: 1, iterations: 1 });
  checkConditions(options);
  checkMeasurement(measurement);
  const comparison = await compare(medium, measurement, options.signal);
  const { misfit, noise } = comparison;
  const asymmetry = notReciprocal(comparison);
  const [warning, ...furtherWarnings] = [
    await poorFit(medium, measurement, comparison, options, !asymmetry),
    asymmetry,
    tooFewData(measurement),
    netGain(medium, measurement),
    await undecidedScale(medium, measurement, comparison, options.signal),
  ].filter((doubt) => !!doubt);
  return {
    misfit,
    ...(noise && { noise }),
    ...(warning && { warning }),
    ...(furtherWarnings.length > 0 && { furtherWarnings }),
  };
}
