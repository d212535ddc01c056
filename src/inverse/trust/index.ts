// How far an answer can be trusted: how well it explains its data, and whether that proves anything.
import { checkConditions, checkMeasurement } from '../../core/checks.js';
import type { Warning } from '../../core/errors.js';
import type { Measurement, Medium, Report, TaskOptions } from '../../core/types.js';
import { warnOfUnknown } from '../../core/unknown-options.js';
import { endedEarly, IMPROVING } from '../report.js';
import { DEFAULT_TOLERANCE, NOISE_MARGIN } from '../setup.js';
import { compare, rootMeanSquare } from './comparison.js';
import { diagnose } from './diagnosis.js';
import { asymmetry, looseFactors } from './signs.js';
import { TRIAL } from './trials.js';

export interface Trust {
  /** ‖simulated − measured‖ / ‖measured‖ at each frequency. In a lossy bath, pairs that the direct wave swamps count for less. */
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
  /** How `fwi` went, which tells whether that limit was to blame. */
  report?: Report;
  /** The lower bound that `fwi` was given. */
  min?: number;
}

/**
 * Waveform inversion can hide most of a wrong scale in a wrong medium, so from this share of the
 * tolerance on, its misfit is looked into.
 */
const SUSPECT_SHARE = 0.2;

/** Whether FWI reached its limit with more to gain. Without a report, only a low limit can tell. */
function wasCutShort({ iterations, report }: TrustOptions): boolean {
  if (iterations === undefined || !report) return (iterations ?? Infinity) < TRIAL.iterations;
  // With so few, the history's last entries belong to stages with other frequencies.
  return iterations <= IMPROVING.window ? report.stop === 'iterations' : endedEarly(report);
}

/** ‖simulated − measured‖ / ‖measured‖ over the measured pairs, at each frequency. */
export async function dataMisfit(
  medium: Medium,
  measurement: Measurement,
  options: Pick<TaskOptions, 'signal'> = {},
): Promise<number[]> {
  warnOfUnknown(options, {});
  checkMeasurement(measurement);
  return (await compare(medium, measurement, options.signal, true)).misfit;
}

/** The data misfit, with a warning if it is more than the noise accounts for, or if a good fit proves little. */
export async function assessTrust(
  medium: Medium,
  measurement: Measurement,
  options: TrustOptions = {},
): Promise<Trust> {
  warnOfUnknown(options, { tolerance: 1, method: 1, iterations: 1, report: 1, min: 1 });
  checkConditions(options);
  checkMeasurement(measurement);
  const { tolerance = measurement.tolerance ?? DEFAULT_TOLERANCE, method, signal } = options;
  const comparison = await compare(medium, measurement, signal);
  const { misfit, noise } = comparison;
  const excessOver = (allowed: number): number[] =>
    misfit.map((value, f) => value / Math.hypot(allowed, NOISE_MARGIN * (noise?.[f] ?? 0)));
  const excess = excessOver(tolerance);
  const poor = Math.max(...excess) > 1;
  // A raised tolerance says that the rig has errors of its own, which no trial would remove.
  const close =
    tolerance <= DEFAULT_TOLERANCE && rootMeanSquare(excessOver(SUSPECT_SHARE * tolerance)) > 1;
  const cutShortAt = method === 'fwi' && wasCutShort(options) ? options.iterations : undefined;
  const given = { medium, measurement, method, tolerance, signal, min: options.min };
  const evidence = { ...comparison, ...given, excess, poor, cutShortAt };
  // Any trial would beat an answer that had fewer iterations than it.
  const isComparable = (cutShortAt ?? Infinity) >= TRIAL.iterations;
  // With that many unknowns, whether a trial fits is luck.
  const isTooFree = looseFactors(measurement) === 'antennas';
  const worthTrying =
    method === 'fwi' && isComparable && !isTooFree && (poor || close) && !asymmetry(evidence);
  const [warning, ...furtherWarnings] = await diagnose(evidence, worthTrying);
  return {
    misfit,
    ...(noise && { noise }),
    ...(warning && { warning }),
    ...(furtherWarnings.length > 0 && { furtherWarnings }),
  };
}
