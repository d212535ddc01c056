// Writes models/: each shipped model with its card.
import { writeFileSync } from 'node:fs';
import { serializeModel } from 'equiscatter';
import { anyRig } from './any-rig.js';
import {
  familyOf,
  readModel,
  SHIPPED,
  shippedModel,
  shippedPath,
  universalLegs,
} from './models.js';
import { scoresByKind } from './scores.js';
import { ALL_MEDIA, robustnessError } from './studies.js';
import { inTurn, percent, trainingCost } from './table.js';

const commandsOf = (file) => file.lineage().map((line) => `equiscatter ${line}`);

async function ringCard(lab, budget, name, file, { training }) {
  const family = familyOf(name);
  const { onGrid, offGrid } = budget.cascades[name]
    ? await scoresByKind(lab, budget, family, file)
    : { onGrid: { mean: await lab.error(lab.testSet(family, budget.tests), { model: file }) } };
  const noisy = await robustnessError(lab, budget, name, family, 0.1);
  const others = ALL_MEDIA.filter((other) => other !== family);
  const elsewhere = await inTurn(
    others,
    async (other) => `${other} ${percent(await robustnessError(lab, budget, name, other))}`,
  );
  return {
    data: [...new Set(commandsOf(file).slice(0, -1))].join('; '),
    command: commandsOf(file).at(-1),
    training: `${training}; ${trainingCost(file)}`,
    error: `${percent(onGrid.mean)} on ${budget.tests} unseen ${family} samples on the grid; ${percent(noisy)} with 10% noise`,
    otherMedia: elsewhere.join(', '),
    ...(offGrid && {
      errorOffGrid: `${percent(offGrid.mean)} on ${budget.offGridTests} objects between the nodes, with data from a finer grid`,
      spread: `median ${percent(offGrid.median)}, worst ${percent(offGrid.worst)}, off the grid`,
      errorBar: `It holds at ${percent(offGrid.coverage)} of the objects' nodes off the grid, and ${percent(onGrid.coverage)} on it`,
    }),
    limits:
      `It draws any object like its training set (${family}${file.before ? ' and textured' : ''}), and may not show its doubt of others: heed the trust figure. ` +
      'It cannot see absorption, and has met nothing farther than 0.5 from the centre.',
  };
}

async function universalCard(lab, budget, _, file) {
  const [exact, flawed, plain] = await anyRig(lab, budget);
  const seconds = universalLegs(lab, budget).reduce(
    (sum, leg) => sum + leg.summary().coreSeconds,
    0,
  );
  return {
    data: 'Rigs, objects and flaws that the training draws for itself',
    before: commandsOf(file).slice(0, -1).join('; '),
    command: commandsOf(file).at(-1),
    training: `${Math.round(seconds / 60)} core-min`,
    error: `A median of ${exact['ratio: median']} of waveform inversion's, and at worst ${exact.worst}, on ${budget.universal.rigs} unseen rigs with data from a finer grid; ${plain['ratio: median']} and ${plain.worst} on as many plain scenes`,
    errorBar: `It holds at ${exact['inside the bar']} of the objects' nodes, and at ${flawed['inside the bar']} with ${flawed.rigs}`,
    limits:
      'It has learnt one contrast at all frequencies, in TM waves or sound. Waveform inversion takes over elsewhere.',
  };
}

/** Writes the models named, or all of them. */
export async function ship(lab, budget, names) {
  for (const name of names.length > 0 ? names : [...SHIPPED, 'paper', 'universal']) {
    const file = shippedModel(lab, budget, name);
    await file.ensure();
    const model = await readModel(file);
    const cardOf = name === 'universal' ? universalCard : ringCard;
    model.card = await cardOf(lab, budget, name, file, model.card);
    writeFileSync(shippedPath(name), serializeModel(model, { precision: 'float16' }));
  }
}
