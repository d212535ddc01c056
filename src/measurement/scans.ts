// What a scan and its empty one show of how they were saved: their time convention, their order, and which is which.
import { evenlyChosen } from '../core/arrays.js';
import type { Warning } from '../core/errors.js';
import { bandOf, pairCounts } from '../core/geometry.js';
import type { Premises } from '../core/premises.js';
import type { Measurement, Rig } from '../core/types.js';
import { listed, optionName } from '../core/wording.js';
import { rigOf } from '../forward/rig.js';
import { conjugated, innerProduct, products } from '../numerics/complex-vectors.js';
import { rootMeanSquare } from '../numerics/vectors.js';
import { OTHER_CONVENTION, otherConvention } from './convention.js';
import { misfitAfterFactors } from './factors.js';
import { evenFit } from './gains.js';
import { incidentField, withoutEchoes } from './incident.js';
import { commonPairs } from './pairs.js';
import { areMagnitudes, NO_PHASE, withPhaseOf } from './phaseless.js';
import { adviceFor } from './statements.js';

/** Of an empty scan against its rig's field: what a good rig leaves, and the most that coupling and a tank's echoes do. */
const MISFIT = { good: 0.1, plausible: 0.3 };
/** An object adds to the misfit, so the empty scan is the one that fits this much better. */
const EMPTIER = 0.7;
const ENOUGH_FREQUENCIES = 3;
/** With fewer antennas than this on either side, their gains could fit anything. */
const LEAST_ANTENNAS = 6;
/** Sources and columns that tell one order from another. */
const ENOUGH_ANTENNAS = 16;

/** For each column of `field`, the rig's receiver whose phases it has. Products of two columns cancel the sources' gains. */
function receiversOf(field: Float32Array, expected: Float32Array, count: number): number[] {
  const all = [...Array(count).keys()];
  const rows = evenlyChosen([...Array(field.length / 2 / count).keys()], ENOUGH_ANTENNAS);
  const columnsOf = (values: Float32Array): Float32Array[] =>
    all.map((column) => {
      const at = rows.map((row) => 2 * (row * count + column));
      const own = Float32Array.from(at.flatMap((i) => [values[i], values[i + 1]]));
      return withPhaseOf(
        own.map((value) => (value ? Math.SQRT1_2 : 0)),
        own,
      );
    });
  const relativeTo = (columns: Float32Array[], first: number): Float32Array[] =>
    columns.map((column) => products(column, conjugated(columns[first])));
  const [ours, ideal] = [relativeTo(columnsOf(field), 0), columnsOf(expected)];
  function match(columns: number[], first: number): { order: number[]; likeness: number } {
    const theirs = relativeTo(ideal, first);
    const table = columns.map((column) =>
      theirs.map((other) => Math.hypot(...innerProduct(ours[column], other))),
    );
    const best = table.map((row) => Math.max(...row));
    return { order: table.map((row, i) => row.indexOf(best[i])), likeness: rootMeanSquare(best) };
  }
  const likeness = all.map((first) => match(evenlyChosen(all, ENOUGH_ANTENNAS), first).likeness);
  return match(all, likeness.indexOf(Math.max(...likeness))).order;
}

/** Both scans have the same frequencies, and hold total fields. */
export function inspectScans(
  measurement: Measurement,
  empty: Measurement,
  { asGiven, phaseless }: { asGiven?: boolean; phaseless?: boolean },
): Premises {
  const rig = rigOf(measurement);
  if (rig.receivers.kind !== 'point' || phaseless) return {};
  function found(cause: string, code: string, message: string, options: object): Premises {
    const remedy = { ...options };
    const refuted = measurement.stated?.filter((name) => name in remedy) ?? [];
    if (!asGiven && refuted.length === 0) return { assumed: [{ cause, options: remedy, message }] };
    const advice = adviceFor(remedy, refuted);
    const doubt = { code, cause, message: `${message} ${advice}`, remedy };
    return { doubts: [{ ...doubt, ...(refuted.length > 0 && { refuted }) }] };
  }
  if (areMagnitudes(measurement.data) && areMagnitudes(empty.data))
    return found('no-phase', 'poor-fit', NO_PHASE, { phaseless: true });

  const { frequencies } = measurement;
  const { sources, receivers } = pairCounts(measurement);
  const pairs = commonPairs(measurement, empty);
  if (Math.min(sources, receivers) < LEAST_ANTENNAS) return {};
  const telling = evenlyChosen([...frequencies.keys()], ENOUGH_FREQUENCIES);
  const idealOn = (on: Rig, f: number): Float32Array =>
    incidentField(on, frequencies[f], withoutEchoes(on, pairs));
  const misfitOf = (data: Float32Array, on = rig): number =>
    rootMeanSquare(
      telling.map((f) => {
        const ideal = idealOn(on, f);
        return misfitAfterFactors(ideal, bandOf({ frequencies, data }, f), evenFit(on, ideal));
      }),
    );
  const mismatch = (cause: string, message: string): Premises => ({
    doubts: [{ code: 'empty-mismatch', cause, message } satisfies Warning],
  });

  const asRead = misfitOf(empty.data);
  const other = otherConvention(measurement);
  if (other && asRead > MISFIT.good && misfitOf(conjugated(empty.data)) < asRead / 2)
    return found('time-convention', 'conjugated', OTHER_CONVENTION, other);
  if (!measurement.known && misfitOf(measurement.data) < EMPTIER * asRead)
    return mismatch(
      'swapped-scans',
      `The data fit the empty rig far better than the empty measurement does, so the two seem to be swapped. Give the scan without the object as ${optionName('empty')}.`,
    );
  if (!(asRead > MISFIT.plausible)) return {};
  const middle = telling[telling.length >> 1];
  const order = receiversOf(bandOf(empty, middle), idealOn(rig, middle), receivers);
  const { positions } = rig.receivers;
  const sorted = { kind: 'point' as const, positions: order.map((i) => positions[i]) };
  const misfit = misfitOf(empty.data, { ...rig, receivers: sorted });
  if (!(misfit < Math.min(MISFIT.plausible, asRead / 2))) return {};
  return mismatch(
    'antenna-order',
    `The empty measurement shows the receivers in another order than the rig's. Counted from 0, the data's are the rig's ${listed(order, 64)}. List their positions in that order in ${optionName('rig')}.`,
  );
}
