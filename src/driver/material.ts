// In a conducting bath, a real object keeps its permittivity and conductivity from one frequency to the next, and a
// simulated one mostly keeps its η. Both take two maps, so neither is an assumption, and the better fit decides.
import { EquiscatterError } from '../core/errors.js';
import { isConducting } from '../forward/background.js';
import type { MaterialName } from '../forward/materials/index.js';
import { toProblem } from '../inverse/problem.js';
import { excessOf } from '../inverse/score/fit.js';
import { fwi } from '../inverse/waveform/method.js';
import { selectedPositions, withFewerSources, withFrequencies } from '../measurement/select.js';
import type { Attempts, Candidate } from './attempt.js';
import { forTrials, TRIAL_GRID, TRIAL_ITERATIONS, trialSize } from './trials.js';

/** The candidate with the material that its data fit better, if they were measured and the user left that open. */
export async function inLikelierMaterial(
  candidate: Candidate,
  attempts: Attempts,
): Promise<Candidate> {
  const { method, problem } = candidate;
  const { recorded, options } = problem;
  const isOpen =
    method.fitsData &&
    !(options.material ?? options.initial ?? recorded.known) &&
    options.absorbing !== false;
  const isMeasured = recorded.prepared?.empty || recorded.fromTotal;
  const held = forTrials(recorded);
  if (!isOpen || !isMeasured || !isConducting(recorded.rig) || held.length < 2) return candidate;
  const ends = selectedPositions(recorded.frequencies, [held[0], held.at(-1)!]);
  const measurement = withFrequencies(withFewerSources(recorded, TRIAL_GRID.sources), ends);

  async function excessAs(material: MaterialName): Promise<number> {
    const rough = { material, size: trialSize(measurement), iterations: TRIAL_ITERATIONS };
    try {
      const trial = await attempts.run({
        method: fwi,
        problem: toProblem(measurement, rough),
        trialOf: material,
      });
      return excessOf(await trial.score());
    } catch (error) {
      if (attempts.task.signal?.aborted || !(error instanceof EquiscatterError)) throw error;
      return Infinity;
    }
  }
  if ((await excessAs('conductor')) > (await excessAs('contrast'))) return candidate;
  return { ...candidate, problem: { ...problem, options: { ...options, material: 'conductor' } } };
}
