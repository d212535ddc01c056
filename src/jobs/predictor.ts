// A network kept ready for many measurements.
import { asOneTask } from '../core/progress.js';
import { warn } from '../core/task.js';
import { refuseUnknownOptions } from '../core/unknown-options.js';
import { Attempts } from '../driver/attempt.js';
import { namedCandidate } from '../driver/choice.js';
import { solve } from '../driver/index.js';
import { anyRigNetwork } from '../driver/networks.js';
import { outcomeOf } from '../driver/outcome.js';
import { checkMethodOptions } from '../inverse/methods.js';
import { toProblem } from '../inverse/problem.js';
import * as network from '../network/index.js';

/** `universal` runs under the driver here too, so that waveform inversion finishes what it cannot. */
export async function createPredictor(
  model: network.Model,
  options: { backend?: network.BackendChoice } = {},
): Promise<network.Predictor> {
  const predictor = await network.createPredictor(model, options);
  if (!predictor.anyProblem) return predictor;
  const method = anyRigNetwork(async () => ({ predictor, model }));
  return {
    ...predictor,
    async predict(measurement, given = {}) {
      refuseUnknownOptions<object>(given, method.options);
      checkMethodOptions(given);
      const { medium, errorBar, stage, report, handedOver } = await asOneTask(
        given,
        async (task) => {
          const attempts = new Attempts(task);
          const best = await solve(namedCandidate(method, toProblem(measurement, given)), attempts);
          for (const warning of best.warnings) warn(given, warning);
          return outcomeOf(best, attempts);
        },
      );
      return { ...medium, errorBar, stage, report, handedOver };
    },
  };
}
