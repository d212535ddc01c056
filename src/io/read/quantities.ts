// Media that a file holds as a physical quantity, such as the speed of sound, in place of η.
import { checkChoice } from '../../core/checks.js';
import { InputError } from '../../core/errors.js';
import { middleOf } from '../../core/geometry.js';
import type { Medium, RigDescription } from '../../core/types.js';
import { optionName, optionValues } from '../../core/wording.js';
import { impliedPermittivity, isElectric, isLossy } from '../../forward/background.js';
import type { Surroundings } from '../../forward/background.js';
import { frequenciesOf, resolveBackground } from '../../forward/rig-description.js';
import { fromQuantity, LOSSES, QUANTITIES, type Quantity } from '../../inverse/quantity.js';
import type { StoredArray } from '../arrays/stored.js';
import { formatVersion } from '../formats/open.js';
import { FREQUENCY_NAMES, quantityNamed } from './names.js';
import type { Neighbours } from './neighbours.js';
import { badReadOption, type Reading } from './options.js';
import { readRig } from './rig.js';
import { joinedArrays } from './select.js';

/** Undefined if neither the caller nor the array's name says. */
export function quantityOf(
  { name, givenName = name }: StoredArray,
  { quantity }: Reading,
): Quantity | undefined {
  if (quantity !== undefined) checkChoice('quantity', quantity, QUANTITIES);
  return quantity ?? quantityNamed(givenName);
}

const groupOf = ({ name }: StoredArray): string => name.slice(0, name.lastIndexOf('/') + 1);

/** The conductivity that goes with a permittivity, or the attenuation that goes with a speed of sound. */
export function lossBeside(
  { catalog }: Neighbours,
  array: StoredArray,
  quantity: Quantity,
): StoredArray | undefined {
  const loss = LOSSES[quantity];
  if (!loss || array.complex) return undefined;
  return joinedArrays(catalog).find(
    (other) =>
      quantityNamed(other.name) === loss &&
      groupOf(other) === groupOf(array) &&
      String(other.shape) === String(array.shape),
  );
}

/** The caller's, or else that of the file's own rig. */
function backgroundOf(near: Neighbours, options: Reading, frequency = 1): Surroundings {
  const { speed, background } = options.rig ?? {};
  const rig: Partial<RigDescription> = (speed ?? background) ? options.rig! : (readRig(near) ?? {});
  const stated = { speed: rig.speed, background: resolveBackground(rig) };
  // Under a rig that gives only a speed we write permittivity over the background's, and others over the vacuum's.
  if (stated.background || !isElectric(stated) || formatVersion(near.catalog)) return stated;
  return { background: { permittivity: impliedPermittivity(stated, frequency)[0] } };
}

/** Gives the function from a medium of `quantity`, and the `loss` beside it, to one of η. */
export function conversionOf(
  near: Neighbours,
  array: StoredArray,
  quantity: Exclude<Quantity, 'eta'>,
  hasLoss: boolean,
  options: Reading,
): (medium: Medium, loss?: Float32Array) => Medium {
  const file = near.catalog.name;
  const subject = `"${array.name}" of ${file} is read as ${quantity}`;
  const surroundings = backgroundOf(near, options);
  const acoustic = quantity === 'sound-speed' || quantity === 'attenuation';
  if (!(isElectric(surroundings) || (acoustic && surroundings.speed))) {
    const field = acoustic ? '"speed"' : '"background"';
    const message = `${subject}, and η depends on that of the background. Give ${optionName('rig')} with its ${field}, or ${optionValues({ quantity: 'eta' })} if the values are η.`;
    throw new InputError('ambiguous-file', message, { file, option: 'rig' });
  }
  const frequencies =
    options.frequencies ?? frequenciesOf(options.rig) ?? near.vector(FREQUENCY_NAMES);
  const frequency = near.scalar(['reference_frequency']) ?? (frequencies && middleOf(frequencies));
  const isLoss = Object.values(LOSSES).includes(quantity);
  if (!frequency && (hasLoss || isLoss || isLossy(surroundings) || surroundings.background?.table))
    throw badReadOption('frequencies', `${subject}, and its η depends on the frequency`);
  // A conductivity holds at every frequency, which no single η does.
  const dielectric =
    !acoustic && (hasLoss || isLoss) && frequencies?.some((other) => other !== frequency);
  return (medium, loss) => ({
    ...fromQuantity(medium, quantity, { ...surroundings, frequency }, subject, loss),
    ...(dielectric && { referenceFrequency: frequency }),
  });
}
