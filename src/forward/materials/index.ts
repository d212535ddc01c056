// The table of materials.
import { checkChoice } from '../../core/checks.js';
import { middleOf } from '../../core/geometry.js';
import { fromMaps, type MapName, toMaps } from '../../core/maps.js';
import type { Domain, Medium } from '../../core/types.js';
import type { Complex } from '../../numerics/complex.js';
import { isLossy } from '../background.js';
import type { Law } from '../chain/law.js';
import { type Acquisition, rigOf } from '../rig.js';
import { acoustic } from './acoustic.js';
import { contrast } from './contrast.js';
import { conductor, dielectric } from './dielectric.js';
import type { MaterialContext, MaterialMap } from './material.js';

export const MATERIALS = { contrast, conductor, dielectric, acoustic };

export type MaterialName = keyof typeof MATERIALS;

export const checkMaterial = (name: string, value: MaterialName): void =>
  checkChoice(name, value, Object.keys(MATERIALS));

/** A material in one rig. */
export interface Material extends MaterialContext {
  maps: MaterialMap[];
  names: MapName[];
  /** Whether the maps can hold an imaginary part of η. */
  absorbing: boolean;
  effort: number;
  lawAt(frequency: number): Law;
  /** [map, y, x] */
  toMaps(medium: Medium): Float64Array;
  toMedium(maps: Float32Array | Float64Array, size: number, domain?: Domain): Medium;
}

export interface MaterialOptions {
  /** What the object is made of. By default a `contrast`, which is the same at every frequency. */
  material?: MaterialName;
  absorbing?: boolean;
}

export function materialNameOf(medium?: Medium): MaterialName {
  if (medium?.density) return 'acoustic';
  if (!medium?.referenceFrequency) return 'contrast';
  return (medium.relaxation ?? medium.displaced) ? 'dielectric' : 'conductor';
}

/** By default it holds the medium `like` whole, and absorbs if that does or the background is lossy. */
export function chooseMaterial(
  acquisition: Acquisition,
  options: MaterialOptions,
  like?: Medium,
): Material {
  const rig = rigOf(acquisition);
  const kind = MATERIALS[options.material ?? materialNameOf(like)];
  const { absorbing = kind.dispersive || isLossy(rig) || !!like?.etaImag } = options;
  const referenceFrequency = like?.referenceFrequency ?? middleOf(acquisition.frequencies);
  const context = { rig, referenceFrequency };
  const maps = kind.maps(context).filter(({ name }) => absorbing || name !== 'etaImag');
  const names = maps.map(({ name }) => name);
  return {
    ...context,
    maps,
    names,
    absorbing,
    effort: kind.effort ?? 1,
    lawAt(frequency) {
      const eta = maps.map((map): Complex => map.eta?.(frequency) ?? [0, 0]);
      if (rig.polarization === 'TE') return { eta, density: eta };
      const density = maps.map((map): Complex => [map.density ?? 0, 0]);
      return { eta, ...(maps.some((map) => map.density) && { density }) };
    },
    toMaps: (medium) => toMaps(medium, names),
    toMedium: (values, size, domain) => ({
      ...fromMaps(values, names, size, domain),
      ...(kind.dispersive && { referenceFrequency }),
    }),
  };
}

/** The material that holds `medium` whole. */
export function materialOf(medium: Medium, acquisition: Acquisition): Material {
  return chooseMaterial(acquisition, {}, medium);
}
