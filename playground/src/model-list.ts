// The shipped models and the user's own, of which one may be chosen.
import { type Model, SHIPPED_MODELS } from 'equiscatter';
import { addOptions, byId } from './dom.js';
import { type Problem, SIZE } from './scene.js';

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

/** Those of the ring that every shipped model but `universal` has learnt. */
const RING_FREQUENCIES = [2.5, 5, 10];

export function suitedModel({ scene, measurement }: Problem): NamedModel {
  const isOwnRing =
    'angles' in measurement &&
    measurement.angles === SIZE &&
    RING_FREQUENCIES.every((frequency) => measurement.frequencies.includes(frequency));
  const name = isOwnRing
    ? (SHIPPED_MODELS.find((shipped) => shipped === scene.family) ?? 'general')
    : 'universal';
  return { model: name, modelName: name };
}
