// Error bars for an answer that another method has finished. The network sees it once, with its misfit and the traits
// of its rig. That takes no solve, so it serves a picture of any size.
import { breathe } from '../../core/task.js';
import type { ErrorBars } from '../../core/types.js';
import type { Problem } from '../../inverse/problem.js';
import type { Limits } from '../../inverse/waveform/unknowns.js';
import { changeOnGrid } from '../../measurement/known.js';
import type { Assess } from '../types.js';
import type { Channels } from './channels.js';
import type { UniversalInput } from './features.js';
import { focusOf, STEP_COUNT } from './physics.js';
import { createSought } from './sought.js';
import { studyData } from './traits.js';
import { proposal, type StageNetwork, UPRIGHT } from './views.js';

/** In nodes. A larger picture is seen through windows, whose margins are thrown away. */
const WINDOW = { size: 192, margin: 12 };
/** Stands for the looseness of an unknown scale, which only a solve could tell. */
const USUAL_LOOSENESS = 10;

type Finished = Parameters<Assess>[1];
type Described = Omit<UniversalInput, 'change' | 'moved' | 'undecided' | 'steps'>;

/** It gives nothing if nothing scattered. */
async function describe(
  problem: Problem<Limits>,
  { medium, misfit = 1, change }: Finished,
  signal?: AbortSignal,
): Promise<[Described, Channels['named']] | []> {
  const { measurement } = problem;
  const onGrid = change
    ? { measurement, change }
    : await changeOnGrid(measurement, medium.size, signal);
  if (!onGrid.change.some(Boolean)) return [];
  const sought = createSought(onGrid.measurement, medium, problem.options);
  const x = sought.of(medium);
  const { traits } = studyData(onGrid, medium.size, sought);
  const described = {
    ...traits,
    ...sought.describe(x),
    misfit: Math.min(misfit, 1),
    firstMisfit: Math.min(misfit, 1),
    left: Array(STEP_COUNT).fill(0.5),
    focus: focusOf(sought.found(x)),
    looseness: traits.scaleFree ? USUAL_LOOSENESS : 1,
    finished: true,
  };
  return [described, sought.named];
}

/** The square of `size` nodes a side that starts at the node `corner`. */
function windowOf(whole: Described, corner: number, size: number): UniversalInput {
  function cut(image: Float32Array): Float32Array {
    const part = new Float32Array((image.length / whole.size ** 2) * size ** 2);
    for (let row = 0; row * size < part.length; row++) {
      const from = corner + (Math.floor(row / size) * whole.size + (row % size)) * whole.size;
      part.set(image.subarray(from, from + size), row * size);
    }
    return part;
  }
  const { x, room, focus, dimness, unseen } = whole;
  const images = Object.entries({ x, room, focus, dimness, unseen });
  const part = { ...whole, ...Object.fromEntries(images.map(([name, one]) => [name, cut(one)])) };
  const none = new Float32Array(part.x.length);
  const steps = new Float32Array(STEP_COUNT * none.length);
  return { ...part, size, change: none, moved: none, undecided: none, steps };
}

/** What the network sees of a picture that fits one window. */
export async function finishedInput(
  ...given: Parameters<typeof describe>
): Promise<UniversalInput | undefined> {
  const [whole] = await describe(...given);
  return whole && windowOf(whole, 0, whole.size);
}

export async function barsOfFinished(
  problem: Problem<Limits>,
  answer: Finished,
  network: StageNetwork,
  signal?: AbortSignal,
): Promise<ErrorBars> {
  const { size } = answer.medium;
  const [whole, named] = await describe(problem, answer, signal);
  if (!whole) return { errorBar: new Float32Array(size * size) };
  const { margin } = WINDOW;
  const count = Math.max(1, Math.ceil((size - 2 * margin) / (WINDOW.size - 2 * margin)));
  const side = Math.ceil((size + 2 * margin * (count - 1)) / count);
  const starts = Array.from({ length: count }, (_, i) =>
    Math.min(i * (side - 2 * margin), size - side),
  );
  const all = new Float32Array(whole.slots.length * size * size);
  for (const bottom of starts)
    for (const left of starts) {
      await breathe(signal);
      const input = windowOf(whole, bottom * size + left, side);
      const { bars } = await proposal(network, input, [UPRIGHT]);
      // Later windows cover the far margins.
      const [below, before] = [bottom, left].map((start) => start && margin);
      for (let k = 0; k < whole.slots.length; k++)
        for (let row = below; row < side; row++) {
          const from = (k * side + row) * side;
          const to = (k * size + bottom + row) * size + left;
          all.set(bars.subarray(from + before, from + side), to + before);
        }
    }
  return named!(all);
}
