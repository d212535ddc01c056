// Which causes explain a misfit, by stepwise selection: causes are added one at a time, and each must prove to be needed.
import { relativeDistance } from '../core/metrics.js';
import { CLEAR_WIN, exceeds, excessOf, isPoor } from '../inverse/score/fit.js';
import { onGridOf } from '../inverse/regrid.js';
import type { Evidence, RunTrial, Trial, TriedCause } from './causes/cause.js';
import { unknownSource } from './causes/scale.js';

const MOST_CAUSES = 3;
/** After a trial this good, noise aside, no other cause is tried. */
const CONCLUSIVE_MISFIT = 0.012;
/** A trial is built on if it leaves under this share of the misfit, since one of two faults may do most of the harm. */
const PROMISING = 0.8;
/** Another explanation fits alike within this factor, and gives another picture beyond this distance. */
const RIVAL = { price: 1.25, distance: 0.25 };

const priceOf = ({ supposed, excess }: Trial): number =>
  supposed.reduce((price, { cause }) => price * cause.penalty, excess);

const cheapest = (trials: Trial[]): Trial | undefined =>
  trials.toSorted((a, b) => priceOf(a) - priceOf(b))[0];

const supposes = ({ supposed }: Trial, cause: TriedCause): boolean =>
  supposed.some((one) => one.cause === cause);

export interface Explanation {
  /** It supposes nothing if another start was all that the inversion lacked. */
  best: Trial;
  /** Other causes, which fit alike and give another picture. */
  rival?: Trial;
}

export async function explain(
  causes: TriedCause[],
  evidence: Evidence,
  run: RunTrial,
): Promise<Explanation | undefined> {
  const rough = await run([]);
  if (!rough) return undefined;
  const plain = { ...rough, excess: Math.min(rough.excess, excessOf(evidence)) };
  const all: Trial[] = [];

  /** The trials that suppose one cause more than `base`. */
  async function extend(base: Trial): Promise<Trial[]> {
    const fitted = base === plain ? evidence : base;
    const onBase: RunTrial = (more, start) => run([...base.supposed, ...more], start);
    const found: Trial[] = [];
    const wins = (trial: Trial): boolean => trial.excess < CLEAR_WIN * base.excess;
    for (const cause of causes) {
      const conclusive = found.find((trial) => wins(trial) && trial.excess < CONCLUSIVE_MISFIT);
      const isLikely = conclusive
        ? !!cause.rivals && supposes(conclusive, cause.rivals)
        : cause.hides || isPoor(fitted) || found.some(wins);
      const options = isLikely && !supposes(base, cause) && cause.suppose(fitted, evidence);
      if (!options) continue;
      const trials = (await cause.explore?.(base, onBase)) ?? [await onBase([{ cause, options }])];
      found.push(...trials.filter((trial) => !!trial));
    }
    all.push(...found);
    return found;
  }

  /** Without each cause that is not needed. A trial may owe its fit to a lucky start, so its medium is tried without the cause too. */
  async function pruned(trial: Trial): Promise<Trial> {
    for (const dropped of trial.supposed) {
      const rest = trial.supposed.filter((one) => one !== dropped);
      const isFree = dropped.cause.penalty > 1;
      const others = [
        rest.length === 0 ? plain : await run(rest),
        isFree && (await run(rest, trial.medium)),
      ];
      const simpler = cheapest(others.filter((other) => !!other));
      if (simpler && !(trial.excess < CLEAR_WIN * simpler.excess)) return pruned(simpler);
    }
    return trial;
  }

  // A fault that is left within the tolerance shows better in the whole answer, which is validated in its turn.
  let best: Trial = plain;
  while (best.supposed.length < MOST_CAUSES && (best === plain || isPoor(best))) {
    const found = await extend(best);
    let next = cheapest(found);
    // Data of the wrong scale fit nothing, whatever else is mended.
    const scaled = found.find((trial) => trial.supposed.at(-1)!.cause === unknownSource);
    if (scaled && best === plain && exceeds(next!, 'hopeless'))
      next = cheapest([next!, ...(await extend(scaled))]);
    if (!next || !(next.excess < PROMISING * best.excess)) break;
    best = next;
  }
  if (!(best.excess < Math.min(CLEAR_WIN * plain.excess, 2 * evidence.tolerance))) return undefined;
  const chosen = await pruned(best);
  if (!(chosen.excess < CLEAR_WIN * plain.excess)) return undefined;

  const rivals = all.filter(
    (other) =>
      chosen.supposed.some(({ cause }) => !supposes(other, cause)) &&
      priceOf(other) < RIVAL.price * priceOf(chosen) &&
      relativeDistance(onGridOf(other.medium, chosen.medium), chosen.medium.eta) > RIVAL.distance,
  );
  return { best: chosen, rival: cheapest(rivals) };
}
