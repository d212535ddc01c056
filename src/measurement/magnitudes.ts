// Calibration without phase. Each pair gets a real gain, and its total field the phase of the incident one.
import { badOption } from '../core/errors.js';
import { bandOf, isRing, measuredPairs, pairCounts, sinogramOf } from '../core/geometry.js';
import type { Measurement, Rig } from '../core/types.js';
import { frequencyLabel } from '../core/wording.js';
import { rigOf } from '../forward/rig.js';
import { products, quotients } from '../numerics/complex-vectors.js';
import { combined } from '../numerics/vectors.js';
import { fitFactors, misfitAfterFactors } from './factors.js';
import { incidentData, oppositePairs, withoutEchoes } from './incident.js';
import { dataOf } from './known.js';
import { areMagnitudes, rephased, withPhaseOf } from './phaseless.js';

/** If a gain for each antenna leaves more than this of an empty measurement's magnitudes, the antennas have beams. */
const BEAM_MISFIT = 0.15;

/** An empty measurement as sources of unit strength would give it. Only beams make that differ from `expected`. */
function calibratedEmpty(
  rig: Rig,
  empty: Float32Array,
  expected: Float32Array,
  measured: Uint8Array,
): Float32Array {
  const { receivers } = pairCounts({ rig });
  const level = withPhaseOf(empty, expected);
  if (
    misfitAfterFactors(expected, level, { kind: 'antennas', receivers, weights: measured }) <
    BEAM_MISFIT
  )
    return expected;
  const field = areMagnitudes(empty) ? level : empty;
  const fit = { kind: 'each-source' as const, receivers, weights: oppositePairs(rig, measured) };
  return products(field, fitFactors(field, expected, fit));
}

/** `given` holds total fields if it has an `empty` one, if `total` says so, or if it is all magnitudes. */
export async function withoutPhase(
  header: Omit<Measurement, 'data'> & Parameters<typeof dataOf>[1],
  { empty: shared, total, signal }: { empty?: Measurement; total?: boolean; signal?: AbortSignal },
): Promise<(measurement: Measurement, empty?: Measurement) => Measurement> {
  const rig = rigOf(header);
  if (rig.receivers.kind !== 'point')
    throw badOption(
      'phaseless',
      `Magnitudes of total fields need receivers at points, and these are ${sinogramOf(header) ? "a sinogram's line" : 'in the far field'}.`,
    );
  const inEmpty = shared && measuredPairs(shared);
  const measured = withoutEchoes(rig, measuredPairs(header)).map(
    (present, pair) => present & (inEmpty?.[pair] ?? 1),
  );
  const ofKnown = shared && header.known && (await dataOf(header.known, header, signal));

  return (given, empty = shared) => {
    const { frequencies } = given;
    const masked = given.data.map((value, i) => value * measured[(i >> 1) % measured.length]);
    const measurement = { ...given, ...(!isRing(given) && { measured }), phaseless: true };
    const ideal = incidentData(measurement);
    if (!empty && !total && (given.phaseless || !areMagnitudes(masked)))
      return { ...measurement, data: rephased(masked, ideal) };
    const kind = given.calibrate ?? 'source';
    const [data, incident] = [0, 1].map(() => new Float32Array(masked.length));
    frequencies.forEach((_, f) => {
      const band = (values: Float32Array): Float32Array => bandOf({ frequencies, data: values }, f);
      const expected = ofKnown ? combined(band(ideal), 1, band(ofKnown)) : band(ideal);
      const reference = empty && calibratedEmpty(rig, bandOf(empty, f), expected, measured);
      const field = withPhaseOf(band(masked), reference ?? expected);
      const gains = reference
        ? quotients(reference, withPhaseOf(bandOf(empty, f), reference))
        : fitFactors(field, expected, {
            kind,
            receivers: pairCounts(given).receivers,
            weights: measured,
          });
      if (!gains.every(Number.isFinite))
        throw badOption(
          'empty',
          `The empty measurement is zero for a pair at ${frequencyLabel(given, f)}. List that pair under "missing" in the rig.`,
        );
      band(incident).set(
        reference && reference !== expected
          ? combined(reference, -1, combined(expected, -1, band(ideal)))
          : band(ideal),
      );
      band(data).set(combined(products(field, gains), -1, band(incident)));
    });
    return {
      ...measurement,
      data,
      ...(empty ? { incident } : { calibrate: kind, fromTotal: true }),
    };
  };
}
