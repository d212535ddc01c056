// Rough inversions on a small grid, each under one hypothesis.
import { evenlyChosen } from '../../core/arrays.js';
import { EquiscatterError } from '../../core/errors.js';
import { bandOf, measuredPairs } from '../../core/geometry.js';
import type { Measurement } from '../../core/types.js';
import { materialNameOf, MATERIALS } from '../../forward/materials/index.js';
import { createCalibration } from '../../measurement/calibrate.js';
import { incidentData } from '../../measurement/incident.js';
import { withFrequencies } from '../../measurement/select.js';
import { weightedEnergy } from '../../numerics/complex-vectors.js';
import { combined } from '../../numerics/vectors.js';
import { type MethodOptions, runMethod } from '../methods.js';
import { wavelengthsAcross } from '../setup.js';
import { compare, rootMeanSquare } from './comparison.js';
import type { Evidence, Hypothesis, Trial, TriedCause } from './evidence.js';
import { isThickFor } from './signs.js';

export const TRIAL = {
  frequencies: 3,
  iterations: 20,
  nodesPerWavelength: 10,
  leastSize: 28,
  mostSize: 72,
};

/** Up to three frequencies that a small grid can hold, or nothing if there are none. */
export function trialMeasurement(measurement: Measurement): Measurement | undefined {
  const { frequencies } = measurement;
  const held = [...frequencies.keys()]
    .filter(
      (f) =>
        TRIAL.nodesPerWavelength *
          wavelengthsAcross({ ...measurement, frequencies: [frequencies[f]] }) <=
        TRIAL.mostSize,
    )
    .sort((a, b) => frequencies[a] - frequencies[b]);
  return held.length > 0
    ? withFrequencies(measurement, evenlyChosen(held, TRIAL.frequencies))
    : undefined;
}

/** The options that give an answer of the same kind. */
export function asBefore({ medium }: Evidence): MethodOptions {
  return { material: materialNameOf(medium), absorbing: !!medium.etaImag };
}

export async function runTrial(
  { measurement, options }: Hypothesis,
  signal?: AbortSignal,
): Promise<Trial> {
  const size = Math.max(
    TRIAL.leastSize,
    Math.round(TRIAL.nodesPerWavelength * wavelengthsAcross(measurement)),
  );
  try {
    const { medium } = await runMethod('fwi', measurement, {
      size,
      iterations: TRIAL.iterations * (MATERIALS[options?.material ?? 'contrast'].effort ?? 1),
      ...options,
      signal,
      onWarning() {},
    });
    const { misfit, predicted } = await compare(medium, measurement, signal);
    const measured = measuredPairs(measurement);
    const { frequencies, data } = measurement;
    const ratio = (values: Float32Array): number[] =>
      frequencies.map((_, f) =>
        Math.sqrt(
          weightedEnergy(bandOf({ frequencies, data: values }, f), measured) /
            weightedEnergy(bandOf({ frequencies, data: predicted }, f), measured),
        ),
      );
    return {
      misfit: rootMeanSquare(misfit),
      isThick: isThickFor(medium, measurement),
      scale: rootMeanSquare(ratio(data)),
      plainMisfit: rootMeanSquare(ratio(data.map((value, i) => value - predicted[i]))),
    };
  } catch (error) {
    if (!(error instanceof EquiscatterError)) throw error;
    return { misfit: Infinity, scale: 1, plainMisfit: Infinity };
  }
}

/** Gives a function that runs a cause's trials, one at a time as they are asked for. */
export function createTrials(
  measurement: Measurement,
  evidence: Evidence,
): (cause: TriedCause) => (() => Promise<Trial>)[] {
  const { fromTotal: total } = measurement;
  // Total fields if they were, so that each trial calibrates them afresh.
  const data = total ? combined(measurement.data, 1, incidentData(measurement)) : measurement.data;
  const recorded = { ...measurement, data, fromTotal: undefined };
  async function run({ measurement: supposed, options }: Hypothesis): Promise<Trial> {
    const calibrate = await createCalibration(supposed, { total, calibrate: supposed.calibrate });
    return runTrial(
      { measurement: calibrate(supposed), options: { ...asBefore(evidence), ...options } },
      evidence.signal,
    );
  }
  const begun = new Map<TriedCause['suppose'], Promise<Trial>[]>();
  return ({ suppose }) => {
    const trials = begun.get(suppose) ?? [];
    begun.set(suppose, trials);
    const hypotheses = suppose(recorded, evidence) || [];
    return hypotheses.map((hypothesis, i) => () => (trials[i] ??= run(hypothesis)));
  };
}
