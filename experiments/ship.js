// Writes models/: each shipped model with its card.
import { writeFileSync } from 'node:fs';
import { serializeModel } from 'equiscatter';
import { familyOf, readModel, SHIPPED, shippedModel } from './models.js';
import { scores } from './scores.js';
import { ALL_MEDIA, robustnessError } from './studies.js';
import { inTurn, percent, trainingCost } from './table.js';

/** Writes the models named, or all of them. */
export async function ship(lab, budget, names) {
  for (const name of names.length > 0 ? names : [...SHIPPED, 'paper']) {
    const family = familyOf(name);
    const file = shippedModel(lab, budget, name);
    await file.ensure();
    const unseen = lab.testSet(family, budget.tests);
    const {
      mean: error,
      median,
      worst,
      coverage,
    } = budget.cascades[name]
      ? await scores(lab, unseen, file)
      : { mean: await lab.error(unseen, { model: file }) };
    const noisy = await robustnessError(lab, budget, name, family, 0.1);
    const others = ALL_MEDIA.filter((other) => other !== family);
    const elsewhere = await inTurn(
      others,
      async (other) => `${other} ${percent(await robustnessError(lab, budget, name, other))}`,
    );
    const [data, command] = file.lineage().map((line) => `equiscatter ${line}`);
    const model = await readModel(file);
    model.card = {
      data,
      command,
      training: `${model.card.training}; ${trainingCost(file)}`,
      error: `${percent(error)} on ${budget.tests} unseen ${family} samples; ${percent(noisy)} with 10% noise`,
      otherMedia: elsewhere.join(', '),
      ...(coverage && {
        spread: `median ${percent(median)}, worst ${percent(worst)}`,
        errorBar: `It holds at ${percent(coverage)} of the objects' nodes in those samples`,
      }),
      limits:
        `It draws any object like its training set (${family}), and may not show its doubt of others: heed the trust figure. ` +
        'It cannot see absorption, and has met nothing farther than 0.5 from the centre.',
    };
    const path = new URL(`../models/${name}.safetensors`, import.meta.url);
    writeFileSync(path, serializeModel(model, { precision: 'float16' }));
  }
}
