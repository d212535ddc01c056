// What a short run gains by starting from a shipped model.
import { shippedModel } from './models.js';
import { fineTestSet } from './moved-media.js';
import { inTurn, percent } from './table.js';

export function tuning(lab, budget) {
  const { samples, tests, minutes } = budget.tuning;
  const data = lab.trainingSet('breast', samples, { offGrid: true });
  const error = async (model) =>
    percent(await lab.error(fineTestSet(lab, 'breast', tests), { model }));
  return inTurn(['general'], async (name) => {
    const from = shippedModel(lab, budget, name);
    return {
      model: `\`${name}\``,
      'as shipped': await error(from),
      tuned: await error(lab.model(data, { from, minutes })),
      'a cascade from nothing': await error(lab.model(data, { model: 'cascade', minutes })),
    };
  });
}
