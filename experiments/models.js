// The networks that several studies share.
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { describeModel, loadModel, serializeModel } from 'equiscatter';
import { FAMILIES } from './paper.js';

/** The models of our own design that the package ships. */
export const SHIPPED = [...FAMILIES, 'general'];

export const readModel = (file) => loadModel(readFileSync(file.path));

export function familyModel(lab, budget, family, model) {
  return lab.model(lab.trainingSet(family, budget.samples), { model, ...budget[model][family] });
}

export function presetModel(lab, budget, family, model) {
  return lab.model(lab.trainingSet(family, budget.samples), { model, ...budget.presets[model] });
}

function trainedFor(lab, budget, name) {
  if (name === 'paper') return presetModel(lab, budget, 'shepp-logan', 'uncompressed');
  if (name === 'general')
    return lab.model(lab.trainingSet('mixed', budget.general.samples), budget.general.training);
  const options = { model: 'uncompressed', ...budget.shipped[name] };
  return lab.model(lab.trainingSet(name, budget.samples), options);
}

/** A model as the package ships it, with its weights rounded to float16. */
export function shippedModel(lab, budget, name) {
  const trained = trainedFor(lab, budget, name);
  const rounded = lab.file(`float16_${trained.name}`, [trained], async (path) => {
    writeFileSync(
      `${path}.new`,
      serializeModel(await readModel(trained), { precision: 'float16' }),
    );
    renameSync(`${path}.new`, path);
  });
  return { ...trained, ...rounded };
}

export async function parameterCount(lab, model) {
  const count = async () => describeModel(await readModel(model)).parameters;
  const parameters = await lab.figure(`parameters of ${model.name}`, [model], count);
  return parameters?.toLocaleString('en') ?? 'not run';
}
