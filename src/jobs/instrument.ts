// A series has one set of assumptions about its instrument, found once. Every shard and every resumed run finds the same.
import { digest } from '../core/digest.js';
import { InputError } from '../core/errors.js';
import { scatteredData } from '../core/geometry.js';
import type { Assumption } from '../core/premises.js';
import type { Dataset, Measurement, Sample } from '../core/types.js';
import { rigOf } from '../forward/rig.js';
import { dot } from '../numerics/vectors.js';

/** Reading a sample may mean calibrating it, so a long series is not read twice. */
const SURVEYED = 16;
/** Of the strongest samples, so many are tried until one gives a trusted answer. */
const MOST_REFERENCES = 3;

/** What may differ from one scan to the next. The slices of a stack share their domain. */
function isOfSample(option: string, measurement: Measurement): boolean {
  if (option === 'domainSide') return !rigOf(measurement).slicePitch;
  return ['absorbing', 'material', 'min', 'method', 'select'].includes(option);
}

export const isOfInstrument = ({ options }: Assumption, measurement: Measurement): boolean =>
  Object.keys(options).some((option) => !isOfSample(option, measurement));

/** Samples with other antennas or frequencies are from another instrument. */
export function instrumentOf(measurement: Measurement): string {
  const { sources, receivers } = rigOf(measurement);
  return digest([sources, receivers, measurement.frequencies]);
}

/** Evenly spaced samples by their index, the first and the last among them. A bad one is left to stop the work in its turn. */
export function survey(dataset: Dataset): Map<number, Sample> {
  const length = Math.min(dataset.count, SURVEYED);
  const samples = new Map<number, Sample>();
  for (let spot = 0; spot < length; spot++) {
    const index = spot && Math.round((spot * (dataset.count - 1)) / (length - 1));
    try {
      samples.set(index, dataset.read(index));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return samples;
}

/** The samples that speak for the instrument, best first. A weak or blank one would hide its faults. */
export function referencesIn(dataset: Dataset): [index: number, sample: Sample][] {
  const ranked = [...survey(dataset)].map((entry) => {
    const data = scatteredData(entry[1].measurement);
    return { entry, energy: dot(data, data) || 0 };
  });
  ranked.sort((a, b) => b.energy - a.energy);
  return ranked.slice(0, MOST_REFERENCES).map(({ entry }) => entry);
}
