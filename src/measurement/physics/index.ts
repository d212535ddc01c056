// Checks data against what every scattering experiment obeys, to catch a wrong convention.
import { checkInteger, checkMeasurement } from '../../core/checks.js';
import { asDataset } from '../../core/dataset.js';
import { InputError } from '../../core/errors.js';
import { isRing } from '../../core/geometry.js';
import type { Dataset, Measurement, RigMeasurement, Sample } from '../../core/types.js';
import { refuseUnknownOptions } from '../../core/unknown-options.js';
import { MAX_PLAUSIBLE_NOISE, reciprocityNoise } from '../noise-level.js';
import * as found from './findings.js';
import { compareWithMedium } from './media.js';
import { checkRing, type Verdict } from './ring.js';

export interface PhysicsReport extends Verdict {
  /** How many samples were checked. */
  samples: number;
  /** The distance of a simulation of one sample's medium from its data, at the lowest frequency. */
  mediaMisfit?: number;
}

const MIN_ANGLES = 4;
/** The check's time grows as the cube. */
const MAX_ANGLES = 1024;

const energyOf = (values: Float32Array): number =>
  values.reduce((sum, value) => sum + value ** 2, 0);

function unchecked({ frequencies }: Measurement, note: string): Verdict {
  return {
    frequencies: frequencies.map((frequency) => ({ frequency })),
    findings: [],
    notes: [note],
  };
}

function checkRig(measurement: RigMeasurement): Verdict {
  const { data, frequencies, measured } = measurement;
  const noise = reciprocityNoise(measurement);
  if (!noise)
    return unchecked(
      measurement,
      'This rig has no swapped pairs for reciprocity, and energy conservation needs a full ring.',
    );
  const length = data.length / frequencies.length;
  const pairs = measured?.filter(Boolean).length ?? length / 2;
  const errors = noise.map(
    (level, f) =>
      level * Math.sqrt(pairs / energyOf(data.subarray(f * length, (f + 1) * length))) || 0,
  );
  const worst = Math.max(...errors);
  return {
    frequencies: errors.map((error, f) => ({
      frequency: frequencies[f],
      ...(error < 0.95 && { noise: error / Math.sqrt(1 - error ** 2) }),
      reciprocityError: error,
    })),
    findings: worst > MAX_PLAUSIBLE_NOISE ? [found.notReciprocal(worst)] : [],
    notes: ['Energy conservation needs a full ring, and is not checked on a rig.'],
  };
}

function checkData(measurements: Measurement[]): Verdict {
  const [first] = measurements;
  if (energyOf(first.data) === 0) return unchecked(first, 'The data are all zero.');
  if (!isRing(first)) return checkRig(first);
  if (first.angles < MIN_ANGLES || first.angles > MAX_ANGLES) {
    return unchecked(first, `The check needs ${MIN_ANGLES} to ${MAX_ANGLES} angles.`);
  }
  const alike = measurements.filter(isRing).filter(({ data }) => data.length === first.data.length);
  return checkRing(alike);
}

async function withMedium(
  verdict: Verdict,
  { measurement, medium }: Required<Sample>,
): Promise<Verdict & { mediaMisfit?: number }> {
  const band = measurement.frequencies.indexOf(Math.min(...measurement.frequencies));
  const noise = Math.min(verdict.frequencies[band].noise ?? 0, MAX_PLAUSIBLE_NOISE);
  const earlier = verdict.findings.filter(
    ({ code }) => !(code === 'energy-lost' && medium.etaImag),
  );
  try {
    const { misfit, findings } = await compareWithMedium(measurement, medium, { band, noise });
    if (!findings) {
      return {
        ...verdict,
        mediaMisfit: misfit,
        findings: earlier.length ? earlier : [found.mediaMismatch(misfit)],
      };
    }
    // The simulation settles sign and conjugation. The data alone speak for the other frequencies.
    const kept = earlier.filter(
      ({ code }) => !findings.length || code === 'scaled' || code === 'angle-offset',
    );
    const fresh = findings.filter(({ code }) => !kept.some((finding) => finding.code === code));
    return { ...verdict, mediaMisfit: misfit, findings: [...fresh, ...kept] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const note = `The media cannot be simulated for comparison. ${error.message}`;
    return { ...verdict, findings: earlier, notes: [...verdict.notes, note] };
  }
}

/**
 * Estimates the noise, and finds data that are conjugated, negated, wrongly scaled, offset in angle or
 * at odds with their media. It looks at up to `samples` samples (4 by default), spread over the dataset.
 */
export async function checkPhysics(
  source: Dataset | readonly Sample[],
  options: { samples?: number } = {},
): Promise<PhysicsReport> {
  refuseUnknownOptions(options, { samples: 1 });
  const { samples = 4 } = options;
  checkInteger('samples', samples, 1);
  const dataset = asDataset(source);
  checkInteger('The number of samples to check', dataset.count, 1);
  const count = Math.min(samples, dataset.count);
  const chosen = Array.from({ length: count }, (_, i) =>
    dataset.read(Math.floor((i * dataset.count) / count)),
  );
  for (const { measurement } of chosen) checkMeasurement(measurement);
  chosen.sort((a, b) => energyOf(b.measurement.data) - energyOf(a.measurement.data));
  const verdict = checkData(chosen.map(({ measurement }) => measurement));
  const [{ measurement, medium }] = chosen;
  const comparable = medium && energyOf(measurement.data) > 0;
  return {
    samples: count,
    ...(comparable ? await withMedium(verdict, { measurement, medium }) : verdict),
  };
}
