// Data that are not yet scattered fields.
import { bandOf, measuredPairs, pairCounts } from '../../core/geometry.js';
import type { RigMeasurement } from '../../core/types.js';
import { OTHER_CONVENTION, otherConvention } from '../../measurement/convention.js';
import { misfitAfterFactors } from '../../measurement/factors.js';
import { crossesDomain, incidentData, withoutEchoes } from '../../measurement/incident.js';
import { areMagnitudes, NO_PHASE } from '../../measurement/phaseless.js';
import { conjugated } from '../../numerics/complex-vectors.js';
import { combined, rootMeanSquare } from '../../numerics/vectors.js';
import type { DataCause } from './cause.js';
import { ANTENNA_GAINS } from './scale.js';

/** Data that the incident field explains to within this are total fields. A shadow alone never comes so close. */
const TOTAL_FIELD_MISFIT = 0.6;

/** Gains show if they leave this share of the misfit beside the domain, or if the incident wave misses by more than any object makes it. */
const [CLEAR_GAINS, RANDOM_GAINS] = [0.4, 0.85];

/** One bad frequency must not hide what the others show. */
const betterHalf = (misfits: number[]): number =>
  rootMeanSquare(misfits.sort((a, b) => a - b).slice(0, Math.ceil(misfits.length / 2)));

/** If the incident wave is still in the data: whether it has the antennas' gains, and whether it is conjugated. */
function incidentWave(
  measurement: RigMeasurement,
): { gains: boolean; flipped: boolean } | undefined {
  const rig = measurement.rig;
  if (rig.receivers.kind !== 'point') return undefined;
  const { frequencies } = measurement;
  const incident = { frequencies, data: incidentData(measurement) };
  const weights = withoutEchoes(rig, measuredPairs(measurement));
  if (!weights.includes(1)) return undefined;
  const { sources, receivers } = pairCounts(measurement);
  const misfit = (kind: 'source' | 'antennas', data: Float32Array, pairs = weights): number =>
    betterHalf(
      frequencies.map(
        (_, f) =>
          misfitAfterFactors(bandOf(incident, f), bandOf({ frequencies, data }, f), {
            kind,
            receivers,
            weights: pairs,
          }) || 0,
      ),
    );
  const totals = measurement.fromTotal
    ? combined(measurement.data, 1, incident.data)
    : measurement.data;
  const [asRead, flipped] = [totals, conjugated(totals)].map((data) => {
    const source = misfit('source', data);
    // With few antennas, their factors could fit anything.
    return { source, least: Math.min(sources, receivers) < 8 ? source : misfit('antennas', data) };
  });
  const isFlipped = flipped.least < asRead.least / 2;
  const { source, least } = isFlipped ? flipped : asRead;
  if (!(least < TOTAL_FIELD_MISFIT)) return undefined;
  // Across the domain, an object can pass for gains.
  const crosses = crossesDomain(rig);
  const beside = weights.map((present, pair) => (crosses[pair] ? 0 : present));
  const data = isFlipped ? conjugated(totals) : totals;
  const gains =
    beside.reduce((sum, present) => sum + present, 0) > 2 * (sources + receivers)
      ? misfit('antennas', data, beside) < CLEAR_GAINS * misfit('source', data, beside)
      : source > RANDOM_GAINS;
  return { gains, flipped: isFlipped };
}

export const noPhase: DataCause = {
  id: 'no-phase',
  shows: ({ measurement }) =>
    !measurement.phaseless &&
    areMagnitudes(measurement.data) && { words: NO_PHASE, remedy: { phaseless: true } },
};

export const totalFields: DataCause = {
  id: 'total-fields',
  shows({ measurement }) {
    const wave = !measurement.fromTotal && !measurement.phaseless && incidentWave(measurement);
    if (!wave) return undefined;
    if (measurement.prepared?.empty)
      return {
        words:
          'The incident wave is still in the data, so the empty measurement does not match them. Take both scans with the same settings, one soon after the other.',
      };
    const convention = wave.flipped && otherConvention(measurement);
    const details = [
      wave.gains && "the antennas' gains",
      convention && 'the other time convention',
    ];
    const also = details.some(Boolean) ? `, with ${details.filter(Boolean).join(' and ')}` : '';
    return {
      words: `The data look like total fields, which still hold the incident wave${also}.`,
      remedy: { total: true, ...(wave.gains && { calibrate: 'antennas' }), ...convention },
    };
  },
};

/** For data that are known to be total fields, and have no empty measurement. */
export const directWave: DataCause = {
  id: 'antenna-gains',
  shows({ measurement }) {
    const { fromTotal, incident, calibrate } = measurement;
    const { flipped, gains } = (fromTotal && !incident && incidentWave(measurement)) || {};
    const remedy = flipped && otherConvention(measurement);
    if (remedy) return { id: 'time-convention', words: OTHER_CONVENTION, remedy };
    const antennas = { calibrate: 'antennas' };
    return gains && calibrate === 'source' && { words: ANTENNA_GAINS, remedy: antennas };
  },
};
