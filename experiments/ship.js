// Writes models/: each shipped model with its card.
import { writeFileSync } from 'node:fs';
import { serializeModel } from 'equiscatter';
import { readModel, SHIPPED, shippedModel } from './models.js';
import { ALL_MEDIA, robustnessError } from './studies.js';
import { inTurn, percent, trainingCost } from './table.js';

/** Writes the models named, or all of them. */
export async function ship(lab, budget, names) {
  for (const name of names.length > 0 ? names : [...SHIPPED, 'paper']) {
    const family = { general: 'mixed', paper: 'shepp-logan' }[name] ?? name;
    const file = shippedModel(lab, budget, name);
    await file.ensure();
    const error = await lab.error(lab.testSet(family, budget.tests), { model: file });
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
      limits:
        `It draws any object like its training set (${family}), and gives no sign of doubt: heed the trust figure. ` +
        'It cannot see absorption, or anything farther than 0.5 from the centre.',
    };
    const path = new URL(`../models/${name}.safetensors`, import.meta.url);
    writeFileSync(path, serializeModel(model, { precision: 'float16' }));
  }
}
