// The table of materials.
import type { Medium } from '../../core/types.js';
import { isLossy } from '../background.js';
import { type Acquisition, rigOf } from '../rig.js';
import { contrast } from './contrast.js';
import type { Material, MaterialContext } from './material.js';

export type { Material };

export const MATERIALS = { contrast };

export type MaterialName = keyof typeof MATERIALS;

export interface MaterialOptions extends Partial<
  Pick<MaterialContext, 'absorbing' | 'min' | 'max'>
> {
  material?: MaterialName;
}

/** For an inversion. By default it looks for absorption in a lossy background, or if the medium `like` absorbs. */
export function chooseMaterial(
  acquisition: Acquisition,
  options: MaterialOptions,
  like?: Medium,
): Material {
  const rig = rigOf(acquisition);
  const { material = 'contrast', absorbing = isLossy(rig) || !!like?.etaImag, min, max } = options;
  return MATERIALS[material]({ rig, frequencies: acquisition.frequencies, absorbing, min, max });
}

/** The material that holds `medium` whole. */
export function materialOf(medium: Medium, acquisition: Acquisition): Material {
  return chooseMaterial(acquisition, {}, medium);
}
