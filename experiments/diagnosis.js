// Whether a fault is mended with no flag, whether a wrong answer is doubted, and whether sound data are left in peace.
import { median } from '../src/numerics/vectors.js';
import {
  OTHER_FAULTS,
  PAIRS,
  REMEDIABLE,
  runDraw,
  SOUND,
  withFaults,
} from '../test/support/faults.js';
import { inTurn } from './table.js';

const named = (lists) =>
  Object.fromEntries(lists.map((names) => [names.join(' and '), withFaults(names)]));

const ROWS = {
  'one fault that has a remedy': named(Object.keys(REMEDIABLE).map((name) => [name])),
  'two such faults': named(PAIRS),
  'another fault': OTHER_FAULTS,
  sound: SOUND,
};
const [TIMED] = Object.keys(ROWS);

/** The kinds take turns. */
function draws(lab, row, count) {
  const names = Object.keys(ROWS[row]);
  return inTurn([...Array(count).keys()], (index) => {
    const [kind, round] = [names[index % names.length], Math.floor(index / names.length)];
    return lab.figure(`diagnosis of ${row}: ${kind}, draw ${round}`, [], async () => {
      const run = (options) => runDraw(ROWS[row][kind], `assuming ${kind} ${round}`, options);
      const { right, trusted, assumed, seconds } = await run();
      const slower = row === TIMED ? seconds / (await run({ flagged: true })).seconds : undefined;
      return {
        kind,
        right,
        trusted,
        assumed: assumed.length,
        slower: slower && Number(slower.toFixed(2)),
      };
    });
  });
}

export function diagnosis(lab, budget) {
  return inTurn(Object.keys(ROWS), async (measurements) => {
    const all = (await draws(lab, measurements, budget.diagnoses)).filter(Boolean);
    const count = (test) => all.filter(test).length;
    return {
      measurements,
      draws: all.length,
      'right and trusted': count(({ right, trusted }) => right && trusted),
      'in doubt': count(({ trusted }) => !trusted),
      'wrong and trusted': count(({ right, trusted }) => !right && trusted),
      'with an assumption': count(({ assumed }) => assumed),
      'time over that with the flag':
        measurements === TIMED && all.length > 0
          ? median(all.map(({ slower }) => slower)).toFixed(1)
          : '',
    };
  });
}
