import { checkChoice } from '../../core/checks.js';
import { InputError } from '../../core/errors.js';
import { breathe } from '../../core/task.js';
import type { Medium } from '../../core/types.js';
import { fromQuantity, QUANTITIES, type Quantity, toQuantity } from '../../inverse/quantity.js';
import { compareMedia, type Comparison, summarised } from '../../jobs/compare.js';
import { openMedia } from '../../node/files/open.js';
import { formatCount } from '../format.js';
import { type BathFlags, bathOf, mapOptions, storedBath } from '../maps.js';
import { type CommonFlags, mediaReadOptionsOf, type ReadFlags } from '../options.js';
import { reportScores } from '../scores.js';
import type { Terminal } from '../terminal.js';

interface Flags extends CommonFlags, BathFlags, ReadFlags {
  answerVariable?: string;
  answerAxes?: string;
}

export async function run(
  terminal: Terminal,
  flags: Flags,
  [answer, truth]: string[],
): Promise<void> {
  const { quantity, frequencies, answerVariable: variable, answerAxes: axes } = flags;
  if (quantity !== undefined) checkChoice('quantity', quantity, QUANTITIES);
  const shared = { quantity, frequencies, onWarning: terminal.task.onWarning };
  const [given, stored] = [bathOf(flags), (await storedBath(answer)) ?? (await storedBath(truth))];
  const known = given ? { ...given, frequency: given.frequency ?? stored?.frequency } : stored;
  const ofTruth = await mapOptions(truth, { ...mediaReadOptionsOf(flags), ...shared }, known);
  const { bath } = ofTruth;
  const ofAnswer = await mapOptions(answer, { variable, axes, ...shared }, bath);
  const answers = await openMedia(answer, ofAnswer.options);
  const truths = await openMedia(truth, ofTruth.options).catch((error) => {
    answers.close();
    throw error;
  });
  try {
    if (truths.count !== answers.count && truths.count !== 1) {
      const message = `${answer} holds ${formatCount(answers.count, 'sample')}, and ${truth} ${truths.count}. The truth needs one for each, or one for all.`;
      throw new InputError('bad-shape', message);
    }
    // A map that says nothing of the loss is no reason to count the other's as an error.
    const partial = [
      !truths.files[0].holds?.withLoss && ofTruth.options.quantity,
      !answers.files[0].holds?.withLoss && ofAnswer.options.quantity,
    ].find((name): name is Exclude<Quantity, 'eta'> => !!name && name !== 'eta');
    const surroundings = bath ?? ofAnswer.bath ?? {};
    function asStated(medium: Medium): Medium {
      if (!partial) return medium;
      const values = { ...toQuantity(medium, partial, surroundings), etaImag: undefined };
      return fromQuantity(values, partial, surroundings, `A map is read as ${partial}`);
    }
    const comparisons: Comparison[] = [];
    for (let index = 0; index < answers.count; index++) {
      await breathe(terminal.signal);
      const both = [answers.read(index), truths.read(truths.count > 1 ? index : 0)];
      comparisons.push(compareMedia(asStated(both[0]), asStated(both[1])));
    }
    reportScores(terminal, summarised(comparisons));
  } finally {
    answers.close();
    truths.close();
  }
}
