// A round wall sends each outgoing mode H_n(kr) e^{inφ} back as r_n J_n(kr) e^{inφ}. So the wave H₀(k|x − y|) has
// the echo Σ r_n J_n(k|x|) J_n(k|y|) e^{in(φx − φy)}. With a as the wall's radius, that is written here as
//
//   Σ reflection_n · mode_n(|x|) · mode_n(|y|) e^{in(φx − φy)},   mode_n(r) = J_n(kr) H_n(ka),
//
// whose factors stay bounded at every order.
import { InputError } from '../../core/errors.js';
import type { Rig, WallMaterial } from '../../core/types.js';
import { multiplyEach } from '../../numerics/complex-vectors.js';
import { type Complex, minus, over, plus, scaled, times } from '../../numerics/complex.js';
import { isElectric, wavenumberOf } from '../background.js';
import { inPlane } from '../spreading.js';
import { modesWithin } from '../waves.js';
import { entry, falloff, type Radial, radialAt } from './radial.js';

/** In radians, for a layer. Its recurrence takes as many steps. */
const LARGEST_ARGUMENT = 1e6;
/** Past the last mode that travels, an echo between points at the wall falls only as 1 / n. */
const MOST_EVANESCENT = 400;
const TOLERANCE = 1e-5;

interface Fluid {
  k: Complex;
  /** Over the bath's. For TE waves it is the permittivity. */
  density: Complex;
}

/** A wall at one frequency. */
export interface Vessel {
  /** The bath's. */
  k: Complex;
  radius: number;
  layers: (Fluid & { thickness: number })[];
  /** The field vanishes on a `soft` surface, and its slope on a `hard` one. */
  outside: Fluid | 'soft' | 'hard';
}

/** Lengths are in units of `unit`. */
export function vesselOf(rig: Rig, frequency: number, unit = 1): Vessel {
  const { radius, layers = [], outside = 'air' } = rig.wall!;
  const transverse = rig.polarization === 'TE';
  const k = scaled(wavenumberOf(rig, frequency), unit);
  function fluid({ speed, density = 1, ...background }: WallMaterial): Fluid {
    const own = scaled(wavenumberOf({ speed, background }, frequency), unit);
    if (Math.hypot(...own) * radius > LARGEST_ARGUMENT * unit)
      throw new InputError(
        'too-large',
        'rig.wall is too many wavelengths across in one of its materials. Check its units, and give a metal as "outside": "metal".',
      );
    return { k: own, density: transverse ? times(over(own, k), over(own, k)) : [density, 0] };
  }
  const named = {
    metal: transverse ? 'hard' : 'soft',
    rigid: 'hard',
    air: isElectric(rig) ? fluid({ permittivity: 1 }) : 'soft',
  } as const;
  return {
    k,
    radius: radius / unit,
    layers: layers.map((layer) => ({ ...fluid(layer), thickness: layer.thickness / unit })),
    outside: typeof outside === 'string' ? named[outside] : fluid(outside),
  };
}

/** For waves that also travel along the axis, with this square of their wavenumber there. */
export function tilted<V extends Vessel>(vessel: V, axial: Complex): V {
  const tilt = <F extends { k: Complex }>(one: F): F => ({ ...one, k: inPlane(one.k, axial) });
  const { layers, outside } = vessel;
  return {
    ...tilt(vessel),
    layers: layers.map(tilt),
    outside: typeof outside === 'string' ? outside : tilt(outside),
  };
}

/** How many orders an echo takes, between points at these two distances from the centre. */
export function ordersNeeded({ k, radius }: Vessel, from: number, to: number): number {
  const evanescent = Math.log(TOLERANCE) / Math.log((from * to) / radius ** 2);
  return Math.ceil(modesWithin(Math.hypot(...k) * radius) + Math.min(evanescent, MOST_EVANESCENT));
}

/** The orders from 0 to below `count`, as [order, re/im]. Negative ones have the same values. */
export class WallModes {
  readonly reflection: Float64Array;
  private readonly atWall: Radial;

  constructor(
    private readonly vessel: Vessel,
    readonly count: number,
  ) {
    const { k, radius, layers, outside } = vessel;
    const at = (fluid: Fluid, r: number): Fluid & Radial => ({
      ...fluid,
      ...radialAt(scaled(fluid.k, r), count),
    });
    /** r u′ / ρu of the mode n, which is continuous across a surface. */
    const admittance = (side: Fluid & Radial, kind: 'h' | 'j', n: number): Complex =>
      over(minus([n, 0], times(side.z, entry(side[kind], n))), side.density);
    const orders = [...Array(count).keys()];

    let r = layers.reduce((sum, { thickness }) => sum + thickness, radius);
    const beyond = typeof outside === 'object' && at(outside, r);
    let loads = orders.map((n): Complex | undefined =>
      beyond ? admittance(beyond, 'h', n) : outside === 'hard' ? [0, 0] : undefined,
    );
    /** What comes back at a surface over what goes out, and over J_n H_n. */
    function returned(side: Fluid & Radial, n: number): Complex {
      const load = loads[n];
      const share: Complex = load
        ? over(minus(load, admittance(side, 'h', n)), minus(admittance(side, 'j', n), load))
        : [-1, 0];
      return over(share, entry(side.product, n));
    }
    for (const layer of layers.toReversed()) {
      const [outer, inner] = [at(layer, r), at(layer, (r -= layer.thickness))];
      const across = falloff(inner, outer);
      loads = orders.map((n) => {
        const twice = times(entry(across, n), entry(across, n));
        const share = times(times(returned(outer, n), twice), entry(inner.product, n));
        const sum = plus(admittance(inner, 'h', n), times(share, admittance(inner, 'j', n)));
        return over(sum, plus([1, 0], share));
      });
    }
    const bath = (this.atWall = at({ k, density: [1, 0] }, radius));
    this.reflection = new Float64Array(2 * count);
    for (const n of orders) this.reflection.set(returned(bath, n), 2 * n);
  }

  /** The amount of each mode in the wave H₀ from this distance, at points nearer to the centre. */
  from(distance: number): Float64Array {
    return falloff(this.atWall, radialAt(scaled(this.vessel.k, distance), this.count));
  }

  /** The modes at this distance from the centre. */
  at(distance: number): Float64Array {
    const { k, radius } = this.vessel;
    const here = radialAt(scaled(k, Math.max(distance, 1e-9 * radius)), this.count);
    return multiplyEach(new Float64Array(2 * this.count), here.product, falloff(here, this.atWall));
  }
}
