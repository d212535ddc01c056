// A misfit that lies with the method, or with nothing that is known.
import { sinogramOf } from '../../core/geometry.js';
import type { Report } from '../../core/types.js';
import { optionName, percent } from '../../core/wording.js';
import { type Fit, isStrict, SOLVER_ERROR } from '../../inverse/score/fit.js';
import { rootMeanSquare } from '../../numerics/vectors.js';
import type { CheckedCause } from './cause.js';
import { isFittable } from './reciprocity.js';

/** Enough for a sound measurement to reach its noise. */
const AMPLE_ITERATIONS = 60;
/** A fit still improves if its last `window` iterations each took this share off the misfit. */
const IMPROVING = { window: 3, share: 0.015 };

/** Whether it reached its limit with more to gain. */
export function isImproving({ stop, history }: Report): boolean {
  const [before, now] = [history.at(-1 - IMPROVING.window)!, history.at(-1)!];
  return stop === 'iterations' && now < before * (1 - IMPROVING.share) ** IMPROVING.window;
}

/** The same for a limit of the user's. Without a report, only a low limit can tell. */
export function wasCutShort(iterations: number | undefined, report?: Report): boolean {
  if (iterations === undefined) return false;
  if (!report) return 3 * iterations < AMPLE_ITERATIONS;
  // With so few, the history's last entries belong to other frequencies.
  return iterations <= IMPROVING.window ? report.stop === 'iterations' : isImproving(report);
}

export const fewIterations: CheckedCause = {
  id: 'few-iterations',
  ofMethod: true,
  check: ({ cutShortAt }) =>
    cutShortAt !== undefined && {
      words: 'The inversion ran out of iterations while its fit was still improving.',
      remedy: { iterations: Math.max(AMPLE_ITERATIONS, 3 * cutShortAt) },
    },
};

/** The share of the noise below which a misfit cannot honestly fall. Half of the noise's energy differs between swapped pairs, and no medium fits that. */
const BELOW_NOISE = 0.4;

export const overfit: CheckedCause = {
  id: 'overfit',
  code: 'overfit',
  check({ misfit, noise = [0] }) {
    const [level, floor] = [misfit, noise].map(rootMeanSquare);
    return (
      floor > SOLVER_ERROR &&
      level < BELOW_NOISE * floor && {
        words: `The misfit of ${percent(level, 1)} is far below the noise of ${percent(floor, 1)}, so the answer has been fitted to the noise. Check that no frequency or antenna is far noisier than the rest.`,
      }
    );
  },
};

export const noKnownCause = (fit: Fit): string =>
  'The inversion can fit no better, and the cause is not known. ' +
  `Check the rig (the command info draws it, given ${optionName('plot')}), its wave speed, any bounds, and that the object lies within the domain.` +
  (isStrict(fit)
    ? ` If the rig's own errors are this large, raise ${optionName('tolerance')}.`
    : '');

export const unexplained: CheckedCause = {
  id: 'unexplained',
  check: (evidence) => isFittable(evidence) && { words: noKnownCause(evidence) },
};

export const approximation: CheckedCause = {
  id: 'approximate-method',
  ofMethod: true,
  check({ method: { name }, measurement }) {
    const [refine, fwi] = [{ refine: true }, { method: 'fwi' }];
    if (name?.startsWith('rytov'))
      return {
        id: 'rytov-approximation',
        words:
          'The Rytov approximation misses objects that bend the wave much. If refinement does no better, check the wavelength, the distance and the direction of turning.',
        remedy: refine,
      };
    if (name === 'fbp' && sinogramOf(measurement)) {
      const words = 'Back-projection misses objects that delay the wave by a radian or more.';
      return { id: 'born-approximation', words, remedy: { method: 'rytov' } };
    }
    const weakness =
      {
        network: 'A network misses objects unlike its training set',
        obstacle: 'An outline fits only one object that no wave enters',
        fbp: 'Back-projection misses strong objects',
      }[name!] ?? 'The method may have missed part of the object';
    return {
      words: `${weakness}. Full-waveform inversion can do better, and will look for other causes.`,
      // A method cannot stand beside a model.
      remedy: name === 'network' ? refine : fwi,
    };
  },
};
