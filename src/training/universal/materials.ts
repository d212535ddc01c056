// Drawn objects of real materials. They begin as a contrast in a rig of side 1 and speed 1.
import { middleOf } from '../../core/geometry.js';
import { logUniform, type Random } from '../../core/random.js';
import type { Background, Medium, Point, Rig, WallMaterial } from '../../core/types.js';
import { LIGHT_SPEED, VACUUM_PERMITTIVITY, wavenumberOf } from '../../forward/background.js';
import { RELAXATION_TIME } from '../../forward/materials/dielectric.js';
import { type Complex, over, scaled, times } from '../../numerics/complex.js';
import { largestMagnitude } from '../../numerics/vectors.js';
import { chance } from './chance.js';
import type { Setting } from './kinds.js';
import { drawLoss } from './objects.js';

/** A density that changes where η does. */
export function withDensity(setting: Setting, random: Random): Setting {
  const { object } = setting;
  const peak = largestMagnitude(object.eta);
  const excess = Math.min(1, peak * logUniform(0.1, 2, random)) * (chance(0.75, random) ? 1 : -0.5);
  const shape = object.eta.map((value) => value / peak);
  const density = drawLoss(shape, random).map((share) => 1 + excess * share);
  return { ...setting, object: { ...object, density }, material: 'acoustic' };
}

/** The rig with all its lengths times `side`, in metres, and with `materialAt` in place of each speed. */
function inMetres(rig: Rig, side: number, materialAt: (speed: number) => Background): Rig {
  const { sources, receivers, wall, speed = 1, ...rest } = rig;
  const placed = <Set extends object>(set: Set): Set =>
    'positions' in set
      ? { ...set, positions: (set.positions as Point[]).map((point) => scaled(point, side)) }
      : set;
  const ofWall = (material: WallMaterial): WallMaterial => {
    const { table, permittivity = table!.permittivity[0] } = materialAt(material.speed!);
    return { permittivity: Math.max(1, permittivity) };
  };
  return {
    ...rest,
    sources: placed(sources),
    receivers: placed(receivers),
    background: materialAt(speed),
    domain: { side, unit: 'm' },
    ...(wall && {
      wall: {
        radius: side * wall.radius,
        layers: wall.layers?.map((one) => ({ ...ofWall(one), thickness: side * one.thickness })),
        outside: typeof wall.outside === 'object' ? ofWall(wall.outside) : wall.outside,
      },
    }),
  };
}

/** The nearest object whose permittivity is 1 or more, and that does not amplify. */
function passive(object: Medium, bath: Complex): { object: Medium; permittivity: Complex[] } {
  const [eta, etaImag] = [object.eta.slice(), object.etaImag!.slice()];
  const permittivity = Array.from(eta, (value, i): Complex => {
    if (!value && !etaImag[i]) return bath;
    const [re, im] = times(bath, [1 + value, etaImag[i]]);
    const held: Complex = [Math.max(re, 1), Math.max(im, 0)];
    const relative = over(held, bath);
    [eta[i], etaImag[i]] = [relative[0] - 1, relative[1]];
    return held;
  });
  return { object: { ...object, eta, etaImag }, permittivity };
}

/** Microwaves in a liquid as lossy as the setting's bath. Most of the objects relax, as tissue does. */
export function inLiquid(setting: Setting, random: Random): Setting {
  const { rig, frequencies: waves } = setting;
  const [real, top] = [logUniform(8, 70, random), logUniform(1e9, 6e9, random)];
  const frequencies = waves.map((count) => (top * count) / waves.at(-1)!);
  const side = (waves.at(-1)! * LIGHT_SPEED) / (top * Math.sqrt(real));
  const referenceFrequency = middleOf(frequencies);
  const omega = 2 * Math.PI * referenceFrequency;
  const [re, im] = wavenumberOf(rig, waves[0]);
  const bath: Complex = [real, (2 * real * im) / re];
  const conductivity = bath[1] * omega * VACUUM_PERMITTIVITY;
  const relaxes = frequencies.length > 1 && chance(0.7, random);
  const isTable = relaxes && chance(0.7, random);
  const [fall, rise] = [random.uniform(0, 0.4), random.uniform(0, 1.2)];
  const along = (value: number, slope: number): number[] =>
    frequencies.map((frequency) => value * (1 + slope * (frequency / referenceFrequency - 1)));
  const materialAt = (speed: number): Background =>
    isTable
      ? {
          table: {
            frequencies,
            permittivity: along(real / speed ** 2, -fall),
            conductivity: along(conductivity, rise),
          },
        }
      : { permittivity: real / speed ** 2, conductivity };

  const { object, permittivity } = passive(setting.object, bath);
  const share = random.uniform(0.4, 0.95);
  const inside = setting.object.eta.map((value) => Number(value !== 0));
  // What relaxes also absorbs, so the object's loss limits it.
  const relaxation = inside.map((isInside, i) => {
    const [re, im] = permittivity[i];
    return isInside * share * Math.min(re - 1, im / (omega * RELAXATION_TIME));
  });
  return {
    ...setting,
    frequencies,
    rig: inMetres(rig, side, materialAt),
    asBuilt: inMetres(setting.asBuilt, side, materialAt),
    object: {
      ...object,
      referenceFrequency,
      ...(relaxes && { relaxation }),
      ...(isTable && { displaced: inside }),
    },
    material: relaxes ? 'dielectric' : 'conductor',
  };
}
