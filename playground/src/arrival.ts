// What a set of files turns out to be: parts of a measurement, or an object, and any models.
import type { Model } from 'equiscatter';
import { namesOf, type Role, SLOT_LABELS, type Slots } from './bench.js';
import { brushContrast } from './brush.js';
import type { Scene } from './scene.js';
import { sortFiles } from './sort-files.js';
import { fileThread } from './threads.js';

const GUESSED_ROLES: Role[] = ['empty', 'before'];

export interface Arrival {
  slots?: Partial<Slots>;
  object?: Scene;
  models: { name: string; model: Model }[];
  /** Which files were placed by their names, and which have no place. */
  remarks: string[];
}

/** Without a `role`, the files are sorted by name, and a lone one may be an object. */
export async function sortOut(files: File[], role?: Role): Promise<Arrival> {
  if (files.length === 0) throw new Error('It holds no file.');
  const natures = await fileThread.naturesOf(files);
  const all = files.map((file, i) => ({ file, ...natures[i] }));
  const models = all.flatMap(({ file: { name }, model }) => (model ? { name, model } : []));
  const others = all.filter(({ model }) => !model);
  if (!role && others.length === 1 && others[0].mayBeObject) {
    const object = await fileThread.openObject(others[0].file, brushContrast.valueAsNumber);
    return { object, models, remarks: [] };
  }
  const parts = others.filter(({ fault, isResult }) => !fault && !isResult).map(({ file }) => file);
  const slots = parts.length === 0 ? undefined : role ? { [role]: parts } : sortFiles(parts);
  const reasons = others
    .filter(({ file }) => !parts.includes(file))
    .map(
      ({ file, fault }) => fault ?? `${file.name} is a picture or an answer, and holds no data.`,
    );
  // The data may be what could not be read, and their rig must not join another measurement.
  if (reasons.length > 0 && !slots?.data) throw new Error(reasons.join('\n'));
  const guesses = (role ? [] : GUESSED_ROLES).flatMap((one) =>
    slots?.[one] ? `Taken by name as “${SLOT_LABELS[one]}”: ${namesOf(slots[one])}.` : [],
  );
  return {
    slots,
    models,
    remarks: [...guesses, ...reasons.map((reason) => `Left out: ${reason}`)],
  };
}
