// Permittivity and conductivity. With ε_b the bath's complex permittivity and f₀ the reference frequency,
//
//   ε(f) = (1 − displaced) ε_b(f) + relaxation / (1 − iωτ) + a + iσ / (ωε₀),
//
// where the constants a and σ are those that give the medium's η at f₀. So the two further maps do nothing there.
import { badOption } from '../../core/errors.js';
import { type Complex, minus, over, scaled, times } from '../../numerics/complex.js';
import { impliedPermittivity, isElectric } from '../background.js';
import type { MaterialKind, MaterialMap } from './material.js';

/** τ of the water in tissue, in seconds. */
const RELAXATION_TIME = 1e-11;

const water = (frequency: number): Complex =>
  over([1, 0], [1, -2 * Math.PI * frequency * RELAXATION_TIME]);

export const dielectric: MaterialKind = {
  dispersive: true,
  effort: 4,
  quantity: 'permittivity',
  maps({ rig, referenceFrequency: reference }) {
    if (!isElectric(rig))
      throw badOption(
        'material',
        'A dielectric needs a rig in physical units, with a "background" that gives its permittivity.',
      );
    const bath = (frequency: number): Complex => impliedPermittivity(rig, frequency);
    /** The complex permittivity that has the same real part and conductivity at every frequency. */
    const steady = ([re, im]: Complex, frequency: number): Complex => [
      re,
      (im * reference) / frequency,
    ];
    const part = (unit: Complex) => (frequency: number) =>
      over(steady(times(unit, bath(reference)), frequency), bath(frequency));
    const variation = (law: typeof bath, sign: number) => (frequency: number) =>
      over(scaled(minus(law(frequency), steady(law(reference), frequency)), sign), bath(frequency));
    const displaced: MaterialMap = { name: 'displaced', eta: variation(bath, -1), range: [0, 1] };
    return [
      { name: 'eta', eta: part([1, 0]) },
      { name: 'etaImag', eta: part([0, 1]) },
      ...(rig.background?.table ? [displaced] : []),
      {
        name: 'relaxation',
        eta: variation(water, 1),
        range: [0, Infinity],
        unit: Math.hypot(...bath(reference)),
      },
    ];
  },
};

/** A permittivity and a conductivity that are the same at every frequency, like those of salt water or wet soil. */
export const conductor: MaterialKind = {
  dispersive: true,
  quantity: 'permittivity',
  maps: (context) => dielectric.maps(context).slice(0, 2),
};
