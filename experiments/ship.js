// Writes models/: each shipped model with its card.
import { writeFileSync } from 'node:fs';
import { serializeModel } from 'equiscatter';
import { familyOf, readModel, SHIPPED, shippedModel, shippedPath } from './models.js';
import { scoresByKind } from './scores.js';
import { ALL_MEDIA, robustnessError } from './studies.js';
import { inTurn, percent, trainingCost } from './table.js';

/** Writes the models named, or all of them. */
export async function ship(lab, budget, names) {
  for (const name of names.length > 0 ? names : [...SHIPPED, 'paper']) {
    const family = familyOf(name);
    const file = shippedModel(lab, budget, name);
    await file.ensure();
    const { onGrid, offGrid } = budget.cascades[name]
      ? await scoresByKind(lab, budget, family, file)
      : { onGrid: { mean: await lab.error(lab.testSet(family, budget.tests), { model: file }) } };
    const noisy = await robustnessError(lab, budget, name, family, 0.1);
    const others = ALL_MEDIA.filter((other) => other !== family);
    const elsewhere = await inTurn(
      others,
      async (other) => `${other} ${percent(await robustnessError(lab, budget, name, other))}`,
    );
    const commands = file.lineage().map((line) => `equiscatter ${line}`);
    const model = await readModel(file);
    model.card = {
      data: commands.slice(0, -1).join('; '),
      command: commands.at(-1),
      training: `${model.card.training}; ${trainingCost(file)}`,
      error: `${percent(onGrid.mean)} on ${budget.tests} unseen ${family} samples on the grid; ${percent(noisy)} with 10% noise`,
      otherMedia: elsewhere.join(', '),
      ...(offGrid && {
        errorOffGrid: `${percent(offGrid.mean)} on ${budget.offGridTests} objects between the nodes, with data from a finer grid`,
        spread: `median ${percent(offGrid.median)}, worst ${percent(offGrid.worst)}, off the grid`,
        errorBar: `It holds at ${percent(offGrid.coverage)} of the objects' nodes off the grid, and ${percent(onGrid.coverage)} on it`,
      }),
      limits:
        `It draws any object like its training set (${family}), and may not show its doubt of others: heed the trust figure. ` +
        'It cannot see absorption, and has met nothing farther than 0.5 from the centre.',
    };
    writeFileSync(shippedPath(name), serializeModel(model, { precision: 'float16' }));
  }
}
