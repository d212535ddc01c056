// How far any medium can be trusted as the answer to a measurement.
import { checkConditions } from '../core/checks.js';
import type { Warning } from '../core/errors.js';
import type { Measurement, Medium, Report, TaskOptions } from '../core/types.js';
import { refuseUnknownOptions } from '../core/unknown-options.js';
import { Attempts } from '../driver/attempt.js';
import { wasCutShort } from '../driver/causes/method.js';
import { Diagnosis } from '../driver/diagnosis.js';
import { toProblem } from '../inverse/problem.js';
import { scoreOf } from '../inverse/score/index.js';
import { statementsOf } from '../measurement/statements.js';

export interface Trust {
  /** ‖simulated − measured‖ / ‖measured‖ at each frequency. In a lossy bath, pairs that the direct wave swamps count for less. */
  misfit: number[];
  /** ‖noise‖ / ‖measured‖ at each frequency, where the data reveal it. */
  noise?: number[];
  /** The reasons for doubt, gravest first. */
  warnings: Warning[];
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

/** ‖simulated − measured‖ / ‖measured‖ over the measured pairs, at each frequency. */
export async function dataMisfit(
  medium: Medium,
  measurement: Measurement,
  options: Pick<TaskOptions, 'signal'> = {},
): Promise<number[]> {
  refuseUnknownOptions(options, {});
  const problem = toProblem(measurement, {}, medium?.size);
  return (await scoreOf(medium, problem, { ...options, plain: true })).misfit;
}

/** The data misfit, with a warning if it is more than the noise accounts for, or if a good fit proves little. */
export async function assessTrust(
  medium: Medium,
  measurement: Measurement,
  options: TrustOptions = {},
): Promise<Trust> {
  refuseUnknownOptions(options, { tolerance: 1, method: 1, iterations: 1, report: 1, min: 1 });
  checkConditions(options);
  const { method: name, iterations, report, min, signal } = options;
  const problem = toProblem(measurement, {}, medium?.size);
  const score = await scoreOf(medium, problem, { signal });
  const { misfit, noise } = score;
  const fitsData = name === 'fwi';
  const evidence = {
    ...score,
    tolerance: options.tolerance ?? score.tolerance,
    medium,
    measurement: problem.recorded,
    method: { name, fitsData },
    cutShortAt: fitsData && wasCutShort(iterations, report) ? iterations : undefined,
    min,
    signal,
  };
  const stated = statementsOf(measurement, {});
  const doubts = await new Diagnosis(new Attempts({ signal }), { stated }).of(evidence);
  const warnings = doubts.map(({ warning }) => warning);
  return { misfit, ...(noise && { noise }), warnings };
}
