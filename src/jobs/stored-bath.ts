// The bath as an answer's file holds it, so that any quantity can be worked out later.
import { permittivityOf, VACUUM_PERMITTIVITY } from '../forward/background.js';
import type { QuantityOptions } from '../inverse/quantity.js';

/** At the frequency of the answer's η. */
export function bathConstants(surroundings: QuantityOptions): Record<string, number | undefined> {
  const { speed, background, frequency = 1 } = surroundings;
  const [permittivity, loss] = permittivityOf(surroundings, frequency) ?? [];
  return {
    speed,
    background_permittivity: permittivity,
    background_conductivity: loss
      ? 2 * Math.PI * frequency * VACUUM_PERMITTIVITY * loss
      : undefined,
    background_attenuation: background?.attenuation,
  };
}

/** Nothing if the constants hold no bath. */
export function bathIn(constants: Record<string, number>): QuantityOptions | undefined {
  const { speed, reference_frequency: frequency } = constants;
  const entries = ['permittivity', 'conductivity', 'attenuation']
    .map((name) => [name, constants[`background_${name}`]])
    .filter(([, value]) => value !== undefined);
  const background = entries.length > 0 ? Object.fromEntries(entries) : undefined;
  return speed || background ? { speed, background, frequency } : undefined;
}
