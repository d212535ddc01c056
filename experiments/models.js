// The networks that several studies share.
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { describeModel, loadModel, serializeModel } from 'equiscatter';
import { FAMILIES } from './paper.js';

/** The models of our own design that the package ships. */
export const SHIPPED = [...FAMILIES, 'squares', 'general'];

export const readModel = (file) => loadModel(readFileSync(file.path));

const trainedOn = (lab, budget, family, options) =>
  lab.model(lab.trainingSet(family, budget.samples), options);

export const familyModel = (lab, budget, family, model) =>
  trainedOn(lab, budget, family, { model, ...budget[model][family] });

export const presetModel = (lab, budget, family, model, training = budget.presets[family][model]) =>
  trainedOn(lab, budget, family, { model, ...training });

/** The family that a shipped model is trained on. */
export const familyOf = (name) => ({ general: 'mixed', paper: 'shepp-logan' })[name] ?? name;

export function onePassModel(lab, budget, name) {
  if (name !== 'general') return inFloat16(lab, familyModel(lab, budget, name, 'uncompressed'));
  return inFloat16(
    lab,
    lab.model(lab.trainingSet('mixed', budget.general.samples), budget.general.training),
  );
}

/** A model as the package ships it. All but `paper` are cascades. */
export function shippedModel(lab, budget, name) {
  if (name === 'paper')
    return inFloat16(lab, presetModel(lab, budget, familyOf(name), 'uncompressed'));
  const { samples, training } = budget.cascades[name];
  const sets = [
    lab.trainingSet(familyOf(name), samples.onGrid),
    lab.trainingSet(familyOf(name), samples.offGrid, { offGrid: true }),
  ];
  return inFloat16(lab, lab.model(sets, { model: 'cascade', ...training }));
}

function inFloat16(lab, trained) {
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
