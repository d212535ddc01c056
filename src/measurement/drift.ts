// Between two scans an instrument drifts in time and strength. At each frequency that is one factor, which shows
// in the pairs whose direct wave passes the object by.
import type { Complex } from '../numerics/complex.js';
import { quotients } from '../numerics/complex-vectors.js';
import { median } from '../numerics/vectors.js';

const LEAST_PAIRS = 12;
/** In units of the scatter among the pairs: a drift that may be there, and one that clearly is. */
const SIGNIFICANCE = { possible: 0.4, clear: 1.2 };
/** A smaller drift does no harm, and with more scatter none can be told. */
const LEAST_DRIFT = 1e-3;
const MOST_SCATTER = 0.4;

/** `factor` is the total field's over the empty one's, if that is clear. Both are [source, receiver, re/im], and `crosses` is that of `crossesDomain`. */
export function findDrift(
  crosses: boolean[],
  total: Float32Array,
  empty: Float32Array,
): { possible: boolean; factor?: Complex } {
  const ratios = quotients(total, empty);
  const aside = [...crosses.keys()]
    .map((pair): Complex => [ratios[2 * pair], ratios[2 * pair + 1]])
    .filter(([re, im], pair) => !crosses[pair] && (re || im) && Number.isFinite(re + im));
  if (aside.length < LEAST_PAIRS) return { possible: false };
  const [re, im] = [0, 1].map((part) => median(aside.map((ratio) => ratio[part])));
  const scatter = median(aside.map((ratio) => Math.hypot(ratio[0] - re, ratio[1] - im)));
  const drift = Math.hypot(re - 1, im);
  if (drift < LEAST_DRIFT || scatter > MOST_SCATTER * Math.hypot(re, im))
    return { possible: false };
  return {
    possible: drift > SIGNIFICANCE.possible * scatter,
    ...(drift > SIGNIFICANCE.clear * scatter && { factor: [re, im] }),
  };
}
