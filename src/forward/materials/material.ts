// What an object is made of: the real maps that describe it, and how they act on a wave.
import type { MapName } from '../../core/maps.js';
import type { Rig } from '../../core/types.js';
import type { Complex } from '../../numerics/complex.js';

/** Its values are those of the medium's image of that name, less the background's. */
export interface MaterialMap {
  name: MapName;
  /** What one unit of it adds to η. */
  eta?(frequency: number): Complex;
  /** And to the density. */
  density?: number;
  /** What an inversion allows. The two parts of η have bounds of their own. */
  range?: [least: number, most: number];
  /** The change that an inversion finds as likely as a change of 1 in η. */
  unit?: number;
}

export interface MaterialContext {
  rig: Rig;
  referenceFrequency: number;
}

export interface MaterialKind {
  /** The first two are the parts of η at the reference frequency. */
  maps(context: MaterialContext): MaterialMap[];
  /** Its η varies with frequency, so a medium states its reference, and absorption is looked for. */
  dispersive?: boolean;
  /** How many times the usual iterations it needs to tell its maps apart. */
  effort?: number;
  /** What an answer is given as. */
  quantity?: 'permittivity' | 'sound-speed';
}
