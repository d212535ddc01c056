// The networks that several studies share.
import { copyFileSync, existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { describeModel, loadModel, serializeModel } from 'equiscatter';
import { OWN_FAMILIES } from './paper.js';
import { barSet, widenBar } from './wider-bar.js';

/** The models of our own design that the package ships. */
export const SHIPPED = [...OWN_FAMILIES, 'general'];

export const shippedPath = (name) => new URL(`../models/${name}.safetensors`, import.meta.url);

export const readModel = (file) => loadModel(readFileSync(file.path));

const trainedOn = (lab, budget, family, options) =>
  lab.model(lab.trainingSet(family, budget.samples), options);

export const familyModel = (lab, budget, family, model) =>
  trainedOn(lab, budget, family, { model, ...budget[model][family] });

export const presetModel = (lab, budget, family, model, training = budget.presets[family][model]) =>
  trainedOn(lab, budget, family, { model, ...training });

/** The family that a shipped model is trained on. */
export const familyOf = (name) => ({ general: 'mixed', paper: 'shepp-logan' })[name] ?? name;

export const onePassModel = (lab, budget, family) =>
  inFloat16(lab, familyModel(lab, budget, family, 'uncompressed'));

export const generalOnePass = (lab, { general }) =>
  inFloat16(lab, lab.model(lab.trainingSet('mixed', general.samples), general.training));

const trainingSets = (lab, family, { onGrid, offGrid }) => [
  ...(onGrid ? [lab.trainingSet(family, onGrid)] : []),
  ...(offGrid ? [lab.trainingSet(family, offGrid, { offGrid: true })] : []),
];

function withWiderBar(lab, trained, family, barSamples) {
  if (!barSamples) return trained;
  const data = barSet(lab, family, barSamples);
  const widened = lab.file(`widened_${trained.name}`, [trained, data], async (path) =>
    writeModel(path, await widenBar(await readModel(trained), data)),
  );
  return { ...trained, ...widened, name: trained.name };
}

/** A cascade from a random start. */
export function cascadeOf(lab, budget, name) {
  const [family, { samples, training, barSamples }] = [familyOf(name), budget.cascades[name]];
  const trained = lab.model(trainingSets(lab, family, samples), { model: 'cascade', ...training });
  return shippedIfSame(lab, name, inFloat16(lab, withWiderBar(lab, trained, family, barSamples)));
}

/** `general` goes on from its first training, with textured media beside its own. */
function texturedGeneral(lab, budget) {
  const { samples, training, barSamples } = budget.textured;
  const before = cascadeOf(lab, budget, 'general');
  // Its own name would make the next one's too long.
  const from = inFloat16(lab, before, 'general-1.safetensors');
  const sets = Object.entries(samples).flatMap((set) => trainingSets(lab, ...set));
  const trained = withWiderBar(lab, lab.model(sets, { from, ...training }), 'textured', barSamples);
  return { ...shippedIfSame(lab, 'general', inFloat16(lab, trained)), before };
}

/** With `reuse`, the shipped file stands in for the model if the same command made it. */
function shippedIfSame(lab, name, model) {
  async function ensure() {
    if (lab.reuse && !existsSync(model.path) && existsSync(shippedPath(name))) {
      const { card } = await readModel({ path: shippedPath(name) });
      if (card.command === `equiscatter ${model.lineage().at(-1)}`)
        copyFileSync(shippedPath(name), model.path);
    }
    await model.ensure();
  }
  return { ...model, ensure };
}

/** The model after each leg. A leg draws scenes of its own, and goes on from the one before. */
export function universalLegs(lab, budget) {
  const legs = [];
  for (const [seed, training] of budget.universal.legs.entries()) {
    const start = seed === 0 ? { model: 'universal' } : { from: legs.at(-1) };
    const trained = lab.model([], { ...start, ...training, seed });
    const rounded = inFloat16(lab, trained, `universal-${seed + 1}.safetensors`);
    legs.push(shippedIfSame(lab, 'universal', rounded));
  }
  return legs;
}

/** A model as the package ships it. All but `paper` are cascades. */
export function shippedModel(lab, budget, name) {
  if (name === 'universal') return universalLegs(lab, budget).at(-1);
  if (name === 'general' && budget.textured) return texturedGeneral(lab, budget);
  if (name !== 'paper') return cascadeOf(lab, budget, name);
  const trained = presetModel(lab, budget, familyOf(name), 'uncompressed');
  return shippedIfSame(lab, name, inFloat16(lab, trained));
}

/** A crash must not leave half a file, which would pass for a whole one. */
export function writeModel(path, model, options) {
  writeFileSync(`${path}.new`, serializeModel(model, options));
  renameSync(`${path}.new`, path);
}

function inFloat16(lab, trained, name = `float16_${trained.name}`) {
  const rounded = lab.file(name, [trained], async (path) =>
    writeModel(path, await readModel(trained), { precision: 'float16' }),
  );
  return { ...trained, ...rounded };
}

export async function parameterCount(lab, model) {
  const count = async () => describeModel(await readModel(model)).parameters;
  const parameters = await lab.figure(`parameters of ${model.name}`, [model], count);
  return parameters?.toLocaleString('en') ?? 'not run';
}
