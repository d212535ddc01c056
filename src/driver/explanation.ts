// Which causes explain a misfit, by stepwise selection. One or two are supposed, since more would fit almost
// any data, and each must prove to be needed.
import { exceeds, excessOf, isPoor, winOver } from '../inverse/score/fit.js';
import { distanceOf, turnedReal } from '../inverse/likeness.js';
import {
  type Evidence,
  PENALTY,
  type RunTrial,
  type Trial,
  type TriedCause,
} from './causes/cause.js';
import { unknownSource } from './causes/scale.js';
import { PROMISING } from './trials.js';

/**
 * After a trial that leaves this misfit, noise aside, or this share of it, only the causes that it could pass for
 * are tried. None are if it leaves that misfit and adds no freedom.
 */
const CONCLUSIVE = { misfit: 0.012, share: 0.15 };
/** Another explanation fits alike within this power of a clear win, and gives another picture beyond this distance. */
const RIVAL = { margin: 1 / 3, distance: 0.25 };

/** A fault that is tolerated, and changes the picture by less than this, needs no assumption. */
const SAME_PICTURE = 0.08;

const priceOf = ({ supposed, excess }: Trial): number =>
  supposed.reduce((price, { cause }) => price * cause.penalty, excess);

const cheapest = (trials: Trial[]): Trial | undefined =>
  trials.toSorted((a, b) => priceOf(a) - priceOf(b))[0];

const supposes = ({ supposed }: Trial, cause: TriedCause): boolean =>
  supposed.some((one) => one.cause === cause);

const isScaled = (trial: Trial): boolean => supposes(trial, unknownSource);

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
  const plain: Trial = { ...evidence, supposed: [], excess: excessOf(evidence) };
  const wins = (trial: Trial, over: Trial): boolean =>
    trial.excess < winOver(evidence) * over.excess;
  const all: Trial[] = [];

  /** The trials that suppose one cause more than `base`. */
  async function extend(base: Trial): Promise<Trial[]> {
    const onBase: RunTrial = (more, start) => run([...base.supposed, ...more], start);
    const conclusive = Math.max(CONCLUSIVE.misfit, CONCLUSIVE.share * base.excess);
    const found: Trial[] = [];
    for (const cause of causes) {
      const winners = found.filter((trial) => wins(trial, base));
      const sure = cheapest(winners.filter(({ excess }) => excess < conclusive));
      const isLikely = sure
        ? priceOf(sure) > Math.min(sure.excess, CONCLUSIVE.misfit) &&
          sure.supposed.some((one) => cause.rivals?.includes(one.cause.id))
        : cause.hides || isPoor(base) || winners.length > 0;
      const options = isLikely && !supposes(base, cause) && cause.suppose(base, evidence);
      if (!options) continue;
      // A free source finds its fit slowly, and must not lose to its likeness for that alone.
      const start = cause === unknownSource && sure?.medium.etaImag && turnedReal(sure.medium);
      const trials = (await cause.explore?.(base, onBase)) ?? [
        await onBase([{ cause, options }], start || undefined),
      ];
      found.push(...trials.filter((trial) => !!trial));
    }
    all.push(...found);
    return found;
  }

  /** Without each cause that is not needed. A trial may owe its fit to a lucky start, so its own medium is tried without the cause. */
  async function pruned(trial: Trial): Promise<Trial> {
    for (const dropped of trial.supposed) {
      const rest = trial.supposed.filter((one) => one !== dropped);
      if (dropped.cause.isUnused?.(trial)) return pruned({ ...trial, supposed: rest });
      const afresh = rest.length === 0 ? plain : await run(rest);
      const isSure =
        dropped.cause.penalty === PENALTY.nothing &&
        trial.excess < CONCLUSIVE.share * (afresh?.excess ?? 1);
      const others = [afresh, isSure ? undefined : await run(rest, trial.medium)];
      const simpler = cheapest(others.filter((other) => !!other));
      const isHarmless = (without: Trial): boolean =>
        !isPoor(without) && distanceOf(without.medium, trial.medium) < SAME_PICTURE;
      if (simpler && (!wins(trial, simpler) || others.some((other) => other && isHarmless(other))))
        return pruned(simpler);
    }
    return trial;
  }

  // A fault that is left within the tolerance shows better in the whole answer, which is validated in its turn.
  const isEnough = (trial = cheapest(all)): boolean =>
    !trial || !(isPoor(trial) || (isScaled(trial) && exceeds(trial, 'suspect')));
  const singles = await extend(plain);
  const extended = new Set<Trial>();
  async function buildOn(base?: Trial): Promise<Trial[]> {
    if (!base || extended.has(base) || isEnough()) return [];
    extended.add(base);
    return extend(base);
  }
  const promising = singles.filter(({ excess }) => excess < PROMISING * plain.excess);
  await buildOn(cheapest(promising.filter((trial) => !isScaled(trial))));
  // A free source can stand in for most faults. So it shows what else is wrong, and that is then tried without it.
  const beside = isPoor(plain) && cheapest(await buildOn(singles.find(isScaled)));
  if (beside) await buildOn(singles.find((one) => supposes(one, beside.supposed[1].cause)));

  // Closer fits than that differ by how far their inversions got.
  const alike = (trial: Trial): number =>
    priceOf({ ...trial, excess: Math.max(trial.excess, CONCLUSIVE.misfit) });
  const rivalsOf = (trial: Trial): Trial[] =>
    all.filter(
      (other) =>
        trial.supposed.some(({ cause }) => !supposes(other, cause)) &&
        alike(other) * winOver(evidence) ** RIVAL.margin < alike(trial) &&
        distanceOf(other.medium, trial.medium) > RIVAL.distance,
    );
  // Two explanations may fit alike because each lacks a second cause.
  const leading = cheapest(singles.filter((trial) => !isScaled(trial)));
  if (leading && leading === cheapest(all) && !extended.has(leading) && rivalsOf(leading)[0])
    await extend(leading);

  const best = cheapest(all) ?? plain;
  if (!wins(best, plain) || best.excess > 2 * evidence.tolerance) return undefined;
  const chosen = await pruned(best);
  return wins(chosen, plain) ? { best: chosen, rival: cheapest(rivalsOf(chosen)) } : undefined;
}
