// Whether a fault is named for what it is, and whether a sound measurement is left in peace.
import { causeOf, FAULTS, runDraw, SOUND } from '../test/support/faults.js';
import { inTurn } from './table.js';

/** The kinds take turns. Resolves to { kind, right, named } for each draw. */
function draws(lab, kinds, count) {
  const names = Object.keys(kinds);
  return inTurn([...Array(count).keys()], (index) => {
    const [kind, round] = [names[index % names.length], Math.floor(index / names.length)];
    return lab.figure(`diagnosis of ${kind}, draw ${round}`, [], async () => {
      const { right, warnings } = await runDraw(kinds[kind], `study ${kind} ${round}`);
      return { kind, right, named: causeOf(warnings[0]) };
    });
  });
}

export async function diagnosis(lab, budget) {
  const [faulty, sound] = await inTurn([FAULTS, SOUND], async (kinds) =>
    (await draws(lab, kinds, budget.diagnoses)).filter(Boolean),
  );
  const row = (measurements, all) => {
    const count = (test) => all.filter(test).length;
    const misses = all.filter(
      ({ kind, named, right }) => named !== kind && (all === sound ? named || !right : !right),
    );
    return {
      measurements,
      draws: all.length,
      'the first warning names the fault':
        all === sound ? '' : count(({ kind, named }) => named === kind),
      'else right, unwarned': count(({ named, right }) => right && !named),
      'else right, with another warning': count(
        ({ kind, named, right }) => right && named && named !== kind,
      ),
      wrong: count(({ kind, named, right }) => !right && named !== kind),
      misses: [
        ...new Set(
          misses.map(({ kind, named }) => `${kind}: ${named ? `\`${named}\`` : 'no warning'}`),
        ),
      ].join('; '),
    };
  };
  return [row('with one fault', faulty), row('sound', sound)];
}
