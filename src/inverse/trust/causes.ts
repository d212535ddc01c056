// Why an answer misses its data. Each suspect is put to the test: the data are inverted again, roughly,
// as if it were the cause, and it is named only if the misfit then collapses.
import { EquiscatterError } from '../../core/errors.js';
import { bandOf, measuredPairs, pairCounts } from '../../core/geometry.js';
import type { Measurement, RigMeasurement } from '../../core/types.js';
import { optionName, percent } from '../../core/wording.js';
import { ATTENUATION_UNIT, isLossy, wavenumberOf } from '../../forward/background.js';
import { rigOf } from '../../forward/rig.js';
import { createCalibration } from '../../measurement/calibrate.js';
import { misfitAfterFactors } from '../../measurement/factors.js';
import { incidentData, withoutEchoes } from '../../measurement/incident.js';
import { withFrequencies } from '../../measurement/select.js';
import { conjugated, weightedEnergy } from '../../numerics/complex-vectors.js';
import { combined } from '../../numerics/vectors.js';
import { runMethod } from '../methods.js';
import { wavelengthsAcross } from '../setup.js';
import { compare, rootMeanSquare } from './comparison.js';

/** Data that the incident field explains to within this are total fields. A shadow alone never comes so close. */
const TOTAL_FIELD_MISFIT = 0.6;
export const TRIAL = {
  frequencies: 3,
  iterations: 20,
  nodesPerWavelength: 10,
  leastSize: 28,
  mostSize: 72,
};
/** A trial explains the misfit if it leaves under this share of what a plain one leaves. */
const COLLAPSE = 0.5;
/** A trial with unknown factors runs from up to four starts, so a fair plain one gets this many iterations. */
const EQUAL_EFFORT = 4 * TRIAL.iterations;
/** After a trial this good, noise aside, no other is run. */
const CONCLUSIVE_MISFIT = 0.012;
/** A second cause is named if its misfit is within this factor of the best. */
const RIVAL = 1.5;
/** Factors this close to 1 did not explain the misfit: the trial's other start did. */
const UNIT_FACTOR = 0.12;
/** Nepers across the domain, from a slightly lossy bath to one that barely lets waves through. */
const TRIAL_LOSSES = [0.4, 1.2, 3.5];

export const SKIPPED_CYCLE =
  'The inversion may have skipped a cycle, as it can when the object delays the wave by over half a period. ' +
  `Add a lower frequency, or give a rough answer with ${optionName('initial')}.`;

/** Needs no inversion. */
export function totalFieldCause(measurement: Measurement): string | undefined {
  const rig = rigOf(measurement);
  if (rig.receivers.kind !== 'point' || measurement.fromTotal) return undefined;
  const { frequencies } = measurement;
  const incident = { frequencies, data: incidentData(measurement) };
  const weights = withoutEchoes(rig, measuredPairs(measurement));
  const { sources, receivers } = pairCounts(measurement);
  const misfit = (kind: 'source' | 'antennas', data: Float32Array): number =>
    rootMeanSquare(
      frequencies.map(
        (_, f) =>
          misfitAfterFactors(bandOf(incident, f), bandOf({ frequencies, data }, f), {
            kind,
            receivers,
            weights,
          }) || 0,
      ),
    );
  const [asRead, flipped] = [measurement.data, conjugated(measurement.data)].map((data) => {
    const source = misfit('source', data);
    // With few antennas, their factors could fit anything.
    return { source, least: Math.min(sources, receivers) < 8 ? source : misfit('antennas', data) };
  });
  const { source, least } = flipped.least < COLLAPSE * asRead.least ? flipped : asRead;
  if (!(least < TOTAL_FIELD_MISFIT)) return undefined;
  const gains = least < 0.8 * source ? ' and --calibrate antennas' : '';
  const convention = least < asRead.least ? ` Change ${optionName('timeConvention')} too.` : '';
  return `The data look like total fields, with the incident wave still in them. Give ${optionName('empty')}, or else ${optionName('total')}${gains}.${convention}`;
}

/** Up to three frequencies that a small grid can hold, or nothing if there are none. */
function trialMeasurement(measurement: Measurement): Measurement | undefined {
  const { frequencies } = measurement;
  const held = [...frequencies.keys()]
    .filter(
      (f) =>
        TRIAL.nodesPerWavelength *
          wavelengthsAcross({ ...measurement, frequencies: [frequencies[f]] }) <=
        TRIAL.mostSize,
    )
    .sort((a, b) => frequencies[a] - frequencies[b]);
  const spread = Array.from(
    { length: TRIAL.frequencies },
    (_, i) => held[Math.round((i * (held.length - 1)) / (TRIAL.frequencies - 1))],
  );
  return held.length > 0 ? withFrequencies(measurement, [...new Set(spread)]) : undefined;
}

interface Trial {
  misfit: number;
  /** The size of the data over that of the answer's, on average. */
  scale: number;
  /** How far the data are from the answer's with no factor between them. */
  plainMisfit: number;
}

async function runTrial(
  measurement: Measurement,
  absorbing: boolean | undefined,
  signal?: AbortSignal,
  iterations = TRIAL.iterations,
): Promise<Trial> {
  const size = Math.max(
    TRIAL.leastSize,
    Math.round(TRIAL.nodesPerWavelength * wavelengthsAcross(measurement)),
  );
  try {
    const { medium } = await runMethod('fwi', measurement, {
      size,
      absorbing,
      iterations,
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
      scale: rootMeanSquare(ratio(data)),
      plainMisfit: rootMeanSquare(ratio(data.map((value, i) => value - predicted[i]))),
    };
  } catch (error) {
    if (!(error instanceof EquiscatterError)) throw error;
    return { misfit: Infinity, scale: 1, plainMisfit: Infinity };
  }
}

/** The same rig in a bath that takes `nepers` from a wave that crosses the domain at the highest frequency. */
function inLossyBath(measurement: RigMeasurement, nepers: number): RigMeasurement {
  const { rig } = measurement;
  const highest = Math.max(...measurement.frequencies);
  const speed = (2 * Math.PI * highest) / wavenumberOf(rig, highest)[0];
  const attenuation = nepers / (ATTENUATION_UNIT * highest * (rig.domain?.side ?? 1));
  return {
    ...measurement,
    rig: { ...rig, speed, background: { attenuation } },
  };
}

export interface Suspicion {
  /** The misfit, noise aside, within which a trial counts as explaining the data. */
  tolerance: number;
  /** The answer's misfit and the noise, relative to the data. */
  misfit: number;
  noise: number;
  /** The misfit is within the tolerance, so only what can hide in a wrong medium is looked for. */
  tolerated: boolean;
  /** Whether the answer could absorb. */
  absorbing: boolean;
  signal?: AbortSignal;
}

interface Suspect {
  /** The measurement as it would be if this were the cause. */
  measurement: Measurement;
  absorbing?: boolean;
  /** Multiplies its misfit, since more freedom fits anything better. */
  handicap: number;
  /** A wrong medium can hide most of it. */
  hides?: boolean;
  name(trial: Trial): string;
}

function suspectsFor(measurement: Measurement, { noise, absorbing }: Suspicion): Suspect[] {
  const { calibrate, fromTotal } = measurement;
  // As recorded: total fields if they were, so that each trial calibrates them afresh.
  const data = fromTotal
    ? combined(measurement.data, 1, incidentData(measurement))
    : measurement.data;
  const recorded = { ...measurement, data, fromTotal: undefined };
  const unscaled = { ...recorded, calibrate: calibrate ?? ('source' as const) };
  const needsFactor = ({ plainMisfit }: Trial): boolean => plainMisfit > UNIT_FACTOR + noise;
  const baths =
    'rig' in unscaled && !isLossy(unscaled.rig)
      ? TRIAL_LOSSES.map((nepers) => inLossyBath(unscaled, nepers))
      : [];
  const suspects: (Suspect | false)[] = [
    !calibrate && {
      measurement: unscaled,
      handicap: 1,
      hides: true,
      name: (trial) =>
        needsFactor(trial)
          ? `The source's strength or phase seems to be unknown: the data are ${Number(trial.scale.toPrecision(2))} times as large as they should be. Give --calibrate source.`
          : SKIPPED_CYCLE,
    },
    !!fromTotal &&
      calibrate === 'source' && {
        measurement: { ...recorded, calibrate: 'antennas' },
        handicap: 1.2,
        name: () => 'The antennas seem to have gains of their own. Give --calibrate antennas.',
      },
    {
      measurement: { ...unscaled, data: conjugated(data) },
      handicap: 1.1,
      hides: true,
      name: (trial) =>
        `The data seem to use the other time convention. Change ${optionName('timeConvention')}${!calibrate && needsFactor(trial) ? ', and give --calibrate source' : ''}.`,
    },
    !absorbing && {
      measurement: recorded,
      absorbing: true,
      handicap: 1.5,
      name: () => `The object seems to absorb. Give ${optionName('absorbing')}.`,
    },
    ...baths.map((bath) => ({
      measurement: bath,
      handicap: 1.1,
      name: () =>
        `The bath seems to be lossy. Give its conductivity or attenuation as "background" in ${optionName('rig')}.`,
    })),
  ];
  return suspects.filter((suspect) => !!suspect);
}

/** The cause that trial inversions point to, in words, if any. */
export async function causeByTrial(
  given: Measurement,
  suspicion: Suspicion,
): Promise<string | undefined> {
  const { tolerance, noise, absorbing, signal } = suspicion;
  const measurement = trialMeasurement(given);
  if (!measurement) return undefined;
  const excess = ({ misfit }: { misfit: number }): number =>
    Math.sqrt(Math.max(misfit ** 2 - noise ** 2, (misfit / 4) ** 2));
  const plain = Math.min(excess(suspicion), excess(await runTrial(measurement, absorbing, signal)));
  const found: { cause: string; score: number; misfit: number }[] = [];
  for (const suspect of suspectsFor(measurement, suspicion)) {
    if (suspicion.tolerated && !suspect.hides && found.length === 0) continue;
    const calibrate = await createCalibration(suspect.measurement, {
      total: measurement.fromTotal,
      calibrate: suspect.measurement.calibrate,
    });
    const trial = await runTrial(
      calibrate(suspect.measurement),
      suspect.absorbing ?? false,
      signal,
    );
    if (excess(trial) > Math.min(COLLAPSE * plain, 2 * tolerance)) continue;
    found.push({
      cause: suspect.name(trial),
      score: suspect.handicap * excess(trial),
      misfit: trial.misfit,
    });
    if (excess(trial) < CONCLUSIVE_MISFIT) break;
  }
  const [best, ...others] = found.sort((a, b) => a.score - b.score);
  // Within the tolerance, a closer fit that needs no change to the data is no fault.
  if (!best || (suspicion.tolerated && best.cause === SKIPPED_CYCLE)) return undefined;
  // Nor is one that more iterations would have reached anyway, as they do in a lossy bath.
  if (suspicion.tolerated) {
    const patient = await runTrial(measurement, absorbing, signal, EQUAL_EFFORT);
    if (excess(best) > COLLAPSE * excess(patient)) return undefined;
  }
  const rival = others.find(
    ({ cause, score }) => cause !== best.cause && score < RIVAL * best.score,
  );
  const alternative = rival ? ` Another cause fits almost as well. ${rival.cause}` : '';
  return `${best.cause} A trial that allows for it fits to ${percent(best.misfit, 1)}.${alternative}`;
}
