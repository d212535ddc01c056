// The uniform medium around the object.
import { checkNotNegative, checkPositive } from '../core/checks.js';
import { badOption } from '../core/errors.js';
import type { Rig } from '../core/types.js';
import { type Complex, scaled, squareRoot } from '../numerics/complex.js';

/** m/s, and F/m. */
export const LIGHT_SPEED = 299792458;
export const VACUUM_PERMITTIVITY = 8.8541878188e-12;
/** 1 dB/(cm·MHz), in nepers per metre and hertz. */
export const ATTENUATION_UNIT = (Math.LN10 / 20) * 1e-4;

export type Surroundings = Pick<Rig, 'speed' | 'background'>;

export function checkBackground({ speed, background }: Surroundings): void {
  if (!background) return;
  const { permittivity, conductivity, attenuation } = background;
  if (attenuation === undefined) {
    checkPositive('rig.background.permittivity', permittivity as number);
    checkNotNegative('rig.background.conductivity', conductivity ?? 0);
    if (speed === undefined) return;
    throw badOption(
      'rig',
      'rig.background.permittivity decides the speed, so leave rig.speed out.',
    );
  }
  checkNotNegative('rig.background.attenuation', attenuation);
  if (speed !== undefined && (permittivity ?? conductivity) === undefined) return;
  throw badOption(
    'rig',
    'rig.background.attenuation needs rig.speed, and no permittivity or conductivity.',
  );
}

/** Relative to the vacuum, if the rig gives it. A positive imaginary part absorbs. */
export function permittivityOf(
  { background }: Surroundings,
  frequency: number,
): Complex | undefined {
  const { permittivity, conductivity = 0 } = background ?? {};
  if (permittivity === undefined) return undefined;
  return [permittivity, conductivity / (2 * Math.PI * frequency * VACUUM_PERMITTIVITY)];
}

/** In radians per unit of length. */
export function wavenumberOf(rig: Surroundings, frequency: number): Complex {
  const permittivity = permittivityOf(rig, frequency);
  if (permittivity)
    return scaled(squareRoot(permittivity), (2 * Math.PI * frequency) / LIGHT_SPEED);
  const attenuation = rig.background?.attenuation ?? 0;
  return [(2 * Math.PI * frequency) / (rig.speed ?? 1), attenuation * ATTENUATION_UNIT * frequency];
}

export function isLossy({ background }: Surroundings): boolean {
  return Boolean(background?.conductivity || background?.attenuation);
}
