// What a rig's wall must be.
import { checkChoice, checkPositive } from '../../core/checks.js';
import { badOption } from '../../core/errors.js';
import type { Domain, Point, Rig, WallMaterial } from '../../core/types.js';
import { lengthLabel } from '../../core/wording.js';
import { checkBackground, isElectric, wavenumberOf } from '../background.js';

/** Osmium has 22 times the density of water, so a larger number is in kg/m³. */
const DENSEST = 100;
/** In nepers across the vessel. */
const REVERBERANT = 0.5;

/** How far from the origin the object may reach. */
export function domainReach(
  { side, centre: [x, y] = [0, 0], radius }: Domain = { side: 1 },
): number {
  const corner = Math.hypot(Math.abs(x) + side / 2, Math.abs(y) + side / 2);
  return Math.min(corner, Math.hypot(x, y) + (radius ?? Infinity));
}

/** Of the sources and of the receivers, unless some are directions. */
export function antennaPositions({ sources, receivers }: Rig): [Point[], Point[]] | undefined {
  return sources.kind === 'line' && receivers.kind === 'point'
    ? [sources.positions, receivers.positions]
    : undefined;
}

/** From the origin. */
export const farthestOf = (points: Point[]): number =>
  points.reduce((most, [x, y]) => Math.max(most, Math.hypot(x, y)), 0);

function checkMaterial(rig: Rig, { speed, density, ...rest }: WallMaterial, path: string): void {
  const electric = isElectric(rig);
  const isDielectric = (rest.permittivity ?? rest.conductivity ?? rest.table) !== undefined;
  if (electric ? density !== undefined || !(isDielectric || speed) : isDielectric || !speed)
    throw badOption(
      'rig',
      electric
        ? `The rig is for radio waves or light, so ${path} needs a permittivity, and takes no density.`
        : `The rig has no permittivity of its own, so ${path} needs a speed, and takes no permittivity.`,
    );
  if (speed !== undefined) checkPositive(`${path}.speed`, speed);
  checkPositive(`${path}.density`, density ?? 1);
  if (density! > DENSEST && rig.speed! > 1000)
    throw badOption(
      'rig',
      `${path}.density is relative to the bath's, as in 1.19 for acrylic in water, and cannot be ${density}.`,
    );
  if (isDielectric || rest.attenuation !== undefined)
    checkBackground({ speed, background: rest }, path, `${path}.speed`);
}

/** What keeps the wall from holding the antennas and the domain, if anything does. */
export function wallFault(rig: Rig): string | undefined {
  const { wall, domain } = rig;
  const antennas = antennaPositions(rig);
  if (!wall) return undefined;
  if (!antennas)
    return 'needs antennas inside it: sources of kind "line", and receivers of kind "point"';
  const cuts = (what: string, reach: number): string =>
    `has an inner radius of ${lengthLabel(wall.radius, domain)}, and cuts ${what} ${lengthLabel(reach, domain)} from the origin`;
  const [farthest, reach] = [farthestOf(antennas.flat()), domainReach(domain)];
  if (farthest >= wall.radius * (1 - 1e-9))
    return `${cuts('the antennas, which stand up to', farthest)}. They must be inside it, and all lengths share the domain's unit`;
  if (domain && reach >= wall.radius)
    return `${cuts('the domain, which reaches', reach)}. Give rig.domain a "radius" that fits inside it`;
}

export function checkWall(rig: Rig): void {
  if (!rig.wall) return;
  const { radius, layers = [], outside = 'air' } = rig.wall;
  checkPositive('rig.wall.radius', radius);
  layers.forEach(({ thickness, ...material }, i) => {
    checkPositive(`rig.wall.layers[${i}].thickness`, thickness);
    checkMaterial(rig, material, `rig.wall.layers[${i}]`);
  });
  const sound = !!rig.domain?.unit && !isElectric(rig);
  if (typeof outside === 'object') checkMaterial(rig, outside, 'rig.wall.outside');
  else
    checkChoice(
      `rig.wall.outside${sound ? ' for sound' : ''}`,
      outside,
      sound ? ['rigid', 'air'] : isElectric(rig) ? ['metal', 'air'] : ['metal', 'rigid', 'air'],
    );
  const fault = wallFault(rig);
  if (fault) throw badOption('rig', `rig.wall ${fault}.`);
}

/** Whether the bath lets a wave cross the vessel several times, at the lowest of the `frequencies`. */
export const isReverberant = (rig: Rig, frequencies: number[]): boolean =>
  !!rig.wall && 2 * rig.wall.radius * wavenumberOf(rig, Math.min(...frequencies))[1] < REVERBERANT;
