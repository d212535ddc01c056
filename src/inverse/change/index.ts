// Follows the changes of one baseline, and judges each against the scans' noise and the cables' drift.
import { bandOf } from '../../core/geometry.js';
import type { Medium, RigMeasurement } from '../../core/types.js';
import { incidentData } from '../../measurement/incident.js';
import { dataOf } from '../../measurement/known.js';
import { commonPairs } from '../../measurement/pairs.js';
import { reliabilityOf } from '../../measurement/reliability.js';
import { combined, norm } from '../../numerics/vectors.js';
import { DEFAULT_TOLERANCE } from '../score/fit.js';
import { calibratedBy } from '../score/index.js';
import { DriftFilter } from './difference.js';
import { BaselineFields } from './fields.js';
import { changeFitter } from './fit.js';

/** The baseline's misfit bounds the noise of a scan. Two scans hold twice its power, and the baseline has fitted some of its own. */
const NOISE_OVER_BASELINE = 2;

export interface Change {
  /** The baseline with the change, or the baseline itself if none stands out from the noise and the drift. */
  medium: Medium;
  /** At each frequency, what the change leaves of the two scans' difference, over the data before it. */
  misfit: number[];
  /** False if more is left than noise, as after a change that is too large for this method. */
  explained: boolean;
}

export interface ChangeTracker {
  follow(scan: RigMeasurement, signal?: AbortSignal): Promise<Change>;
  release(): void;
}

/** `baseline` is the answer to `recorded`. */
export async function trackChanges(
  baseline: Medium,
  recorded: RigMeasurement,
  signal?: AbortSignal,
): Promise<ChangeTracker> {
  const { frequencies, rig, prepared, fromTotal, tolerance = DEFAULT_TOLERANCE } = recorded;
  const predicted = await dataOf(baseline, recorded, signal);
  const before = calibratedBy(recorded, predicted);
  // Where the direct wave was recorded, the drift acts on it too.
  const wasTotal = (prepared?.empty || fromTotal) && rig.receivers.kind === 'point';
  const direct = wasTotal ? incidentData(recorded) : predicted.map(() => 0);
  const totalsOf = ({ data }: RigMeasurement): Float32Array => combined(data, 1, direct);
  const reliability = reliabilityOf(before, predicted);
  const norms = (data: Float32Array): number[] =>
    frequencies.map((_, f) => norm(bandOf({ frequencies, data }, f)));
  const fields = await BaselineFields.create(baseline, before, signal);

  /** For scans that have these pairs. Each frequency counts alike. */
  async function prepare(pairs: Uint8Array, signal?: AbortSignal) {
    const even = new Float64Array(predicted.length / 2).map(
      (_, i) => pairs[i % pairs.length] * (reliability?.[2 * i] ?? 1),
    );
    const levels = norms(before.data.map((value, i) => value * even[i >> 1]));
    const weights = even.map((weight, i) => weight / (levels[Math.floor(i / pairs.length)] || 1));
    const filter = new DriftFilter({ ...before, data: totalsOf(before) }, weights);
    const noise = NOISE_OVER_BASELINE * norm(filter.apply(combined(before.data, -1, predicted)));
    return { key: String(pairs), filter, noise, fit: await changeFitter(fields, filter, signal) };
  }
  let latest: Awaited<ReturnType<typeof prepare>> | undefined;

  return {
    async follow(scan, signal) {
      const pairs = commonPairs(before, scan);
      if (latest?.key !== String(pairs)) latest = await prepare(pairs, signal);
      const { filter, noise, fit } = latest;
      const difference = filter.difference(totalsOf(scan));
      const { change, residual, settled } = await fit(difference, signal);
      return {
        medium: change ? fields.changed(change) : baseline,
        misfit: norms(residual),
        explained: settled && norm(residual) <= Math.hypot(noise, tolerance * norm(difference)),
      };
    },
    release: () => fields.jacobian.release(),
  };
}
