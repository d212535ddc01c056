// η as the quantity that a field of research measures.
import { checkChoice, checkMedium, checkPositive } from '../core/checks.js';
import { badOption, InputError } from '../core/errors.js';
import { middleOf } from '../core/geometry.js';
import type { Measurement, Medium, Rig, RigDescription } from '../core/types.js';
import { refuseUnknownOptions } from '../core/unknown-options.js';
import {
  ATTENUATION_UNIT,
  checkBackground,
  isElectric,
  isLossy,
  LIGHT_SPEED,
  permittivityOf,
  VACUUM_PERMITTIVITY,
  wavenumberOf,
} from '../forward/background.js';
import { rigOf } from '../forward/rig.js';
import { materialNameOf, MATERIALS } from '../forward/materials/index.js';
import { resolveBackground } from '../forward/rig-description.js';
import { type Complex, over, squareRoot, times } from '../numerics/complex.js';

export const QUANTITIES = [
  'eta',
  'permittivity',
  'conductivity',
  'refractive-index',
  'sound-speed',
  'attenuation',
] as const;
export type Quantity = (typeof QUANTITIES)[number];

/** The quantity that describes the loss beside another. */
export const LOSSES: Partial<Record<Quantity, Quantity>> = {
  permittivity: 'conductivity',
  'sound-speed': 'attenuation',
};

/** As in the rig. */
export interface QuantityOptions extends Pick<Rig, 'speed' | 'background'> {
  /** In hertz. Conductivity, attenuation and a lossy background need it. */
  frequency?: number;
}

/** A measurement's background, at the middle of its frequencies. */
export function surroundingsOf(measurement: Measurement, speed?: number): QuantityOptions {
  const [{ frequencies }, rig] = [measurement, rigOf(measurement)];
  const physical = rig.domain?.unit || rig.background;
  return {
    speed: speed ?? rig.speed,
    background: rig.background,
    frequency: physical ? middleOf(frequencies) : undefined,
  };
}

/** The quantity that goes with `quantity` to describe a medium's loss, if it has any and the units are physical. */
export function lossQuantity(
  { etaImag }: Medium,
  quantity: Quantity,
  options: QuantityOptions,
): Quantity | undefined {
  return options.frequency && (etaImag || isLossy(options)) ? LOSSES[quantity] : undefined;
}

export function checkQuantity(quantity: Quantity, options: QuantityOptions): void {
  const { speed, background, frequency } = options;
  checkChoice('quantity', quantity, QUANTITIES);
  checkPositive('speed', speed ?? 1);
  checkBackground(options);
  if (frequency !== undefined) return checkPositive('frequency', frequency);
  if (
    quantity === 'conductivity' ||
    quantity === 'attenuation' ||
    ((isLossy(options) || background?.table) && quantity !== 'eta')
  )
    throw badOption(
      'quantity',
      `${quantity} needs a frequency in hertz here, which a rig in physical units has.`,
    );
}

/** From 1 + η to the quantity. A real one has no second part. */
function converter(
  quantity: Exclude<Quantity, 'eta'>,
  options: QuantityOptions,
): (relative: Complex) => number[] {
  const { speed = 1, frequency = 1 } = options;
  const omega = 2 * Math.PI * frequency;
  const stated = permittivityOf(options, frequency);
  const permittivity = (relative: Complex): Complex => times(relative, stated ?? [1, 0]);
  const wavenumber = (relative: Complex): Complex =>
    times(squareRoot(relative), wavenumberOf(options, frequency));
  const overVacuum = stated ? 1 : (LIGHT_SPEED / speed) ** 2;
  return {
    permittivity,
    conductivity: (relative: Complex) => [
      omega * VACUUM_PERMITTIVITY * overVacuum * permittivity(relative)[1],
    ],
    'refractive-index': (relative: Complex) => squareRoot(permittivity(relative)),
    'sound-speed': (relative: Complex) => [omega / wavenumber(relative)[0]],
    attenuation: (relative: Complex) => [wavenumber(relative)[1] / (ATTENUATION_UNIT * frequency)],
  }[quantity];
}

/**
 * The medium with `quantity` in place of η. Permittivity and refractive index are relative to the vacuum
 * if the background's permittivity is given, and otherwise to the background. Conductivity is in S/m,
 * and attenuation in dB/(cm·MHz).
 */
export function toQuantity(
  medium: Medium,
  quantity: Quantity,
  given: Omit<QuantityOptions, 'background'> & Pick<RigDescription, 'background'> = {},
): Medium {
  refuseUnknownOptions(given, { speed: 1, background: 1, frequency: 1 });
  checkMedium(medium);
  // A dielectric's η holds at its own frequency.
  const { referenceFrequency: frequency = given.frequency } = medium;
  const options = { ...given, background: resolveBackground(given), frequency };
  checkQuantity(quantity, options);
  if (quantity === 'eta') return medium;
  const { size, eta, etaImag, ...rest } = medium;
  const blocked = /permittivity|conductivity/.test(quantity)
    ? -1
    : eta.findIndex((value, i) => value <= -1 && !etaImag?.[i]);
  if (blocked >= 0) {
    const node = [Math.floor(blocked / size), blocked % size];
    throw new InputError(
      'bad-value',
      `eta is ${eta[blocked]} at [${node.join(', ')}], but ${quantity} needs values above -1. Ask for permittivity, or invert with a lower bound.`,
      { index: node },
    );
  }
  const convert = converter(quantity, options);
  const background = convert([1, 0]);
  const complex =
    background.length === 2 &&
    (etaImag || (isLossy(options) && permittivityOf(options, frequency!)));
  const [real, imaginary] = [0, 1].map(() => new Float32Array(eta.length));
  for (let i = 0; i < eta.length; i++) {
    const value = eta[i] || etaImag?.[i] ? convert([1 + eta[i], etaImag?.[i] ?? 0]) : background;
    real[i] = value[0];
    if (complex) imaginary[i] = value[1];
  }
  return { ...rest, size, eta: real, ...(complex && { etaImag: imaginary }) };
}

/** From the quantity to 1 + η. What it leaves unsaid, such as the loss, is as in the background. */
function inverseConverter(
  quantity: Exclude<Quantity, 'eta'>,
  options: QuantityOptions,
): (value: number, imaginary?: number, loss?: number) => Complex {
  const { speed = 1, frequency = 1 } = options;
  const omega = 2 * Math.PI * frequency;
  const stated = permittivityOf(options, frequency);
  const bath = stated ?? [1, 0];
  const wavenumber = wavenumberOf(options, frequency);
  const perConductivity = (stated ? 1 : (speed / LIGHT_SPEED) ** 2) / (omega * VACUUM_PERMITTIVITY);
  const ofPermittivity = (real: number, imaginary = bath[1], conductivity?: number): Complex =>
    over([real, conductivity === undefined ? imaginary : conductivity * perConductivity], bath);
  const squared = (value: Complex): Complex => times(value, value);
  const ofWavenumber = (real: number, attenuation?: number): Complex => {
    const decay =
      attenuation === undefined ? wavenumber[1] : attenuation * ATTENUATION_UNIT * frequency;
    return squared(over([real, decay], wavenumber));
  };
  return {
    permittivity: ofPermittivity,
    conductivity: (value: number) => ofPermittivity(bath[0], undefined, value),
    'refractive-index': (real: number, imaginary = squareRoot(bath)[1]) =>
      over(squared([real, imaginary]), bath),
    'sound-speed': (value: number, _?: number, loss?: number) => ofWavenumber(omega / value, loss),
    attenuation: (value: number) => ofWavenumber(wavenumber[0], value),
  }[quantity];
}

/** The η of a background that was stored in float32. */
const ROUNDING = 2 ** -22;
/** No speed of sound is 300 times another. */
const UNIT_SLIP = 1e5;

/** Undoes `toQuantity`. `loss` is [y, x], in the quantity that `LOSSES` pairs with it. `subject` starts a message. */
export function fromQuantity(
  { eta: values, etaImag: imaginary, ...rest }: Medium,
  quantity: Exclude<Quantity, 'eta'>,
  options: QuantityOptions,
  subject: string,
  loss?: Float32Array,
): Medium {
  if (imaginary && quantity !== 'permittivity' && quantity !== 'refractive-index')
    throw new InputError('bad-value', `${subject}, which cannot be complex.`);
  const convert = inverseConverter(quantity, options);
  const [eta, etaImag] = [0, 1].map(() => new Float32Array(values.length));
  const mayBeZero = Object.values(LOSSES).includes(quantity);
  values.forEach((value, i) => {
    // A metal's permittivity is negative. Zero is a mask's background, or a contrast.
    if (!mayBeZero && (quantity === 'permittivity' ? value === 0 && !imaginary?.[i] : value <= 0))
      throw new InputError(
        'bad-value',
        `${subject}, which cannot be ${value}. Give the background its own value.`,
      );
    const [re, im] = convert(value, imaginary?.[i], loss?.[i]);
    if (quantity === 'sound-speed' && (re > UNIT_SLIP || re < 1 / UNIT_SLIP))
      throw new InputError(
        'bad-value',
        `${subject}, and ${value} is far from the background's. Give it in m/s.`,
      );
    [eta[i], etaImag[i]] = [re - 1, im].map((part) => (Math.abs(part) < ROUNDING ? 0 : part));
  });
  return { ...rest, eta, ...(etaImag.some(Boolean) && { etaImag }) };
}

const OPTICAL_HERTZ = 1e13;

/** What those who use such a rig measure. */
export function usualQuantity(medium: Medium, options: QuantityOptions): Quantity {
  if (!options.frequency || !(options.speed || options.background)) return 'eta';
  const passes = medium.eta.every((value) => value > -1);
  if (!isElectric(options)) return passes ? 'sound-speed' : 'eta';
  return passes && options.frequency > OPTICAL_HERTZ ? 'refractive-index' : 'permittivity';
}

/** The bar round `quantity` that holds it wherever `errorBar` holds η. Both are [y, x]. */
export function errorBarOf(
  medium: Medium,
  errorBar: Float32Array,
  quantity: Quantity,
  options: QuantityOptions,
): Float32Array {
  const [low, middle, high] = [-1, 0, 1].map((side) => {
    // No wave passes below η = −1, so the bar stops half way there.
    const eta = medium.eta.map((value, i) =>
      Math.max(value + side * errorBar[i], Math.min(value, (value - 1) / 2)),
    );
    return toQuantity({ ...medium, eta }, quantity, options).eta;
  });
  return middle.map((value, i) => Math.max(Math.abs(low[i] - value), Math.abs(high[i] - value)));
}

/** Each [y, x], at `referenceFrequency`, as `toQuantity` gives them. */
export interface Properties {
  referenceFrequency?: number;
  quantities?: Partial<Record<Quantity, Float32Array>>;
}

/** What describes the medium's material, or any medium in a conducting bath, in physical terms. */
export function propertiesOf(medium: Medium, given: QuantityOptions): Properties {
  const conducting = isElectric(given) && isLossy(given);
  const main = MATERIALS[materialNameOf(medium)].quantity ?? (conducting && 'permittivity');
  if (!main) return {};
  const { referenceFrequency = given.frequency } = medium;
  const options = { ...given, frequency: referenceFrequency };
  const loss = lossQuantity(medium, main, options);
  const names = loss ? [main, loss] : [main];
  const quantities = Object.fromEntries(
    names.map((name) => [name, toQuantity(medium, name, options).eta]),
  );
  return { ...(referenceFrequency && { referenceFrequency }), quantities };
}
