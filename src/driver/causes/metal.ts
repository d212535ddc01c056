// An object that no wave enters.
import { obstacle } from '../../inverse/obstacle/method.js';
import { toProblem } from '../../inverse/problem.js';
import { CLEAR_WIN, excessOf, isPoor } from '../../inverse/score/fit.js';
import { scoreOf } from '../../inverse/score/index.js';
import type { CheckedCause } from './cause.js';
import { isFittable } from './reciprocity.js';

export const metal: CheckedCause = {
  id: 'metal',
  async check(evidence) {
    const { measurement, medium, tolerance, signal } = evidence;
    const problem = toProblem(measurement, {});
    if (!isFittable(evidence) || obstacle.refuses!(problem)) return undefined;
    const { fitObstacle, dataOfObstacle } = await import('../../inverse/obstacle/index.js');
    const found = await fitObstacle(measurement, signal);
    if (!(found.misfit < 2 * tolerance)) return undefined;
    const score = await scoreOf(medium, problem, { predicted: dataOfObstacle(found, measurement) });
    return (
      !isPoor(score) &&
      excessOf(score) < CLEAR_WIN * excessOf(evidence) && {
        words: 'The object seems to be a metal, or another that no wave enters.',
        remedy: { method: obstacle.name },
      }
    );
  },
};
