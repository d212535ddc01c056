// The uniform medium around the object.
import { checkNotNegative, checkPositive } from '../core/checks.js';
import { badOption } from '../core/errors.js';
import type { Background, BathTable, Rig } from '../core/types.js';
import { optionName } from '../core/wording.js';
import { type Complex, scaled, squareRoot, times } from '../numerics/complex.js';

/** m/s, and F/m. */
export const LIGHT_SPEED = 299792458;
export const VACUUM_PERMITTIVITY = 8.8541878188e-12;
/** 1 dB/(cm·MHz), in nepers per metre and hertz. */
export const ATTENUATION_UNIT = (Math.LN10 / 20) * 1e-4;

/** In m/s: above any speed of sound, and far below light's in any material. */
const FASTEST_SOUND = 2e4;
/** A table's ends hold this far beyond them, as a share of the frequency. */
const TABLE_REACH = 0.01;

export type Surroundings = Pick<Rig, 'speed' | 'background'>;

function checkTable({ frequencies, permittivity, conductivity }: BathTable, path: string): void {
  for (const [name, list] of Object.entries({ frequencies, permittivity, conductivity })) {
    if (list === undefined && name === 'conductivity') continue;
    if (!Array.isArray(list) || list.length === 0 || list.length !== frequencies.length)
      throw badOption(
        'rig',
        `${path}.${name} must be a list, with one value for each of its frequencies.`,
      );
    const check = name === 'conductivity' ? checkNotNegative : checkPositive;
    list.forEach((value, i) => check(`${path}.${name}[${i}]`, value));
  }
  if (frequencies.some((frequency, i) => frequency <= frequencies[i - 1]))
    throw badOption('rig', `${path}.frequencies must ascend, each once.`);
}

function interpolated(table: BathTable, frequency: number): Background {
  const { frequencies } = table;
  const [first, last] = [frequencies[0], frequencies.at(-1)!];
  const within = Math.min(Math.max(frequency, first), last);
  if (Math.abs(frequency / within - 1) > TABLE_REACH)
    throw badOption(
      'rig',
      `The rig's table of permittivities runs from ${first} to ${last} Hz, which leaves out the frequency ${frequency}. Extend it, or leave that frequency out with ${optionName('select')}.`,
    );
  const above = frequencies.findIndex((other) => other >= within);
  const below = Math.max(0, above - 1);
  const share = (within - frequencies[below]) / (frequencies[above] - frequencies[below] || 1);
  const at = (list: number[]): number => list[below] + share * (list[above] - list[below]);
  return {
    permittivity: at(table.permittivity),
    conductivity: table.conductivity && at(table.conductivity),
  };
}

/** `path` and `speedPath` name the two in a message. */
export function checkBackground(
  { speed, background }: Surroundings,
  path = 'rig.background',
  speedPath = 'rig.speed',
): void {
  if (!background) return;
  const { permittivity, conductivity, attenuation, table } = background;
  if (table && (permittivity ?? conductivity ?? attenuation) !== undefined)
    throw badOption('rig', `${path} is a table, so it takes no single values.`);
  if (attenuation === undefined) {
    if (table) checkTable(table, path);
    else checkPositive(`${path}.permittivity`, permittivity as number);
    checkNotNegative(`${path}.conductivity`, conductivity ?? 0);
    if (speed === undefined) return;
    throw badOption('rig', `${path}.permittivity decides the speed, so leave ${speedPath} out.`);
  }
  checkNotNegative(`${path}.attenuation`, attenuation);
  if (speed !== undefined && (permittivity ?? conductivity) === undefined) return;
  throw badOption(
    'rig',
    `${path}.attenuation needs ${speedPath}, and no permittivity or conductivity.`,
  );
}

/** Relative to the vacuum, if the rig gives it. A positive imaginary part absorbs. */
export function permittivityOf(
  { background }: Surroundings,
  frequency: number,
): Complex | undefined {
  const { permittivity, conductivity = 0 } = background?.table
    ? interpolated(background.table, frequency)
    : (background ?? {});
  if (permittivity === undefined) return undefined;
  return [permittivity, conductivity / (2 * Math.PI * frequency * VACUUM_PERMITTIVITY)];
}

/** Whether the waves are radio or light, and the units physical. */
export function isElectric({ speed = 0, background }: Surroundings): boolean {
  return Boolean(background?.permittivity || background?.table) || speed > FASTEST_SOUND;
}

/** Like `permittivityOf`, and otherwise from the speed and the attenuation. */
export function impliedPermittivity(rig: Surroundings, frequency: number): Complex {
  const index = scaled(wavenumberOf(rig, frequency), LIGHT_SPEED / (2 * Math.PI * frequency));
  return permittivityOf(rig, frequency) ?? times(index, index);
}

/** In radians per unit of length. */
export function wavenumberOf(rig: Surroundings, frequency: number): Complex {
  const permittivity = permittivityOf(rig, frequency);
  if (permittivity)
    return scaled(squareRoot(permittivity), (2 * Math.PI * frequency) / LIGHT_SPEED);
  const attenuation = rig.background?.attenuation ?? 0;
  return [(2 * Math.PI * frequency) / (rig.speed ?? 1), attenuation * ATTENUATION_UNIT * frequency];
}

export const isConducting = ({ background }: Surroundings): boolean =>
  Boolean(background?.conductivity || background?.table?.conductivity?.some(Boolean));

export const isLossy = (rig: Surroundings): boolean =>
  isConducting(rig) || !!rig.background?.attenuation;

/** That in a vacuum for light, since numerical apertures and a rig's `wavelength` refer to it. */
export const freeWavenumber = (rig: Rig, frequency: number): number =>
  isElectric(rig) ? (2 * Math.PI * frequency) / LIGHT_SPEED : wavenumberOf(rig, frequency)[0];
