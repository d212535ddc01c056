// The classical methods, each as one call that gives a medium.
import { asOneTask } from '../core/progress.js';
import { warn } from '../core/task.js';
import type { Reconstructor } from '../core/types.js';
import { refuseUnknownOptions } from '../core/unknown-options.js';
import { Attempts } from '../driver/attempt.js';
import { namedCandidate } from '../driver/choice.js';
import { solve } from '../driver/index.js';
import { type BackProjectOptions, fbp } from '../inverse/back-projection/method.js';
import type { Method } from '../inverse/method.js';
import { checkMethodOptions, type MethodOptions } from '../inverse/methods.js';
import { toProblem } from '../inverse/problem.js';
import { fwi, type WaveformOptions } from '../inverse/waveform/method.js';

const reconstructor =
  <Options extends MethodOptions>(method: Method<Options>): Reconstructor<Options> =>
  async (measurement, options = {} as Options) => {
    refuseUnknownOptions<object>(options, method.options);
    checkMethodOptions(options);
    const first = namedCandidate(method as Method<MethodOptions>, toProblem(measurement, options));
    const { answer, warnings } = await asOneTask(options, (task) =>
      solve(first, new Attempts(task)),
    );
    for (const warning of warnings) warn(options, warning);
    return answer.medium;
  };

/** The regularised least-squares medium under the Born approximation, which holds for weak objects. */
export const backProject: Reconstructor<BackProjectOptions> = /* @__PURE__ */ reconstructor(fbp);

/** Full-waveform inversion: the medium whose simulated data fit the measurement. */
export const invertWaveform: Reconstructor<WaveformOptions> = /* @__PURE__ */ reconstructor(fwi);
