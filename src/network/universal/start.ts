// The short waveform inversion from which the stages begin.
import { isLossy } from '../../forward/background.js';
import { chooseMaterial } from '../../forward/materials/index.js';
import { isReverberant } from '../../forward/wall/description.js';
import type { Answer, Task } from '../../inverse/method.js';
import type { Problem } from '../../inverse/problem.js';
import { fwi, type WaveformOptions } from '../../inverse/waveform/method.js';
import { extentOf } from './scope.js';

/** Training drew from 4 to 16. In a large scanner, a stage gains far more than an iteration. */
const ITERATIONS = { usual: 10, scanner: 5 };
/** A lossy background, or a vessel that rings, makes an inversion this many times slower to converge. */
const EFFORT = { lossy: 2, reverberant: 4 };

export function shortInversion(problem: Problem<WaveformOptions>, task: Task): Promise<Answer> {
  const { measurement, options } = problem;
  const { rig, frequencies, known } = measurement;
  const { iterations = ITERATIONS[extentOf(measurement)] } = options;
  const effort = Math.max(
    isReverberant(rig, frequencies) ? EFFORT.reverberant : isLossy(rig) ? EFFORT.lossy : 1,
    chooseMaterial(measurement, options, known).effort,
  );
  return fwi.run({ ...problem, options: { ...options, iterations: effort * iterations } }, task);
}
