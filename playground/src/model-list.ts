// The shipped models and the user's own, of which one may be chosen.
import { type Model, SHIPPED_MODELS } from 'equiscatter';
import { addOptions, byId } from './dom.js';

export interface NamedModel {
  model: Model | string;
  modelName: string;
}

export const modelSelect = byId<HTMLSelectElement>('model');
addOptions(modelSelect, SHIPPED_MODELS);

const own = new Map<string, Model>();

/** Gives its name in the list, which no other model has. */
export function addModel(wanted: string, model: Model): string {
  const isTaken = (name: string): boolean =>
    [...modelSelect.options].some(({ value }) => value === name);
  let name = wanted;
  for (let copy = 2; isTaken(name); copy++) name = `${wanted} ${copy}`;
  own.set(name, model);
  addOptions(modelSelect, [name]);
  return name;
}

export function chosenModel(): NamedModel | undefined {
  const { value } = modelSelect;
  return value ? { model: own.get(value) ?? value, modelName: value } : undefined;
}

export function suitedModel(family?: string): NamedModel {
  const name = SHIPPED_MODELS.find((shipped) => shipped === family) ?? 'general';
  return { model: name, modelName: name };
}
