// An object that no wave enters.
import { obstacle } from '../../inverse/obstacle/method.js';
import { toProblem } from '../../inverse/problem.js';
import { CLEAR_WIN, excessOf } from '../../inverse/score/fit.js';
import type { CheckedCause } from './cause.js';
import { isFittable } from './reciprocity.js';

export const metal: CheckedCause = {
  id: 'metal',
  async check(evidence) {
    const { measurement, noise, tolerance, signal } = evidence;
    if (!isFittable(evidence) || obstacle.refuses!(toProblem(measurement, {}))) return undefined;
    const { fitObstacle } = await import('../../inverse/obstacle/fit.js');
    const { misfit } = await fitObstacle(measurement, signal);
    const excess = excessOf({ misfit: [misfit], noise });
    return (
      excess < Math.min(CLEAR_WIN * excessOf(evidence), tolerance) && {
        words: 'The object seems to be a metal, or another that no wave enters.',
        remedy: { method: obstacle.name },
      }
    );
  },
};
