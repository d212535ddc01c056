// The ways in which an instrument may differ from its rig, and how far each is likely to.
import type { Point, Rig } from '../../core/types.js';
import {
  ATTENUATION_UNIT,
  impliedPermittivity,
  isElectric,
  isLossy,
  VACUUM_PERMITTIVITY,
  wavenumberOf,
} from '../../forward/background.js';
import { antennaPositions, wallFault } from '../../forward/wall/description.js';
import { mean } from '../../numerics/vectors.js';
import { receiverPoints } from '../incident.js';

/** The most by which each may be off: shares of the speed and of the wall's radius, and a factor of the loss. */
const RANGE = { electric: 0.2, sound: 0.06, radius: 0.06, loss: 2.5 };
/** In nepers across the rig, for a bath that is said to have no loss. */
const UNSTATED_LOSS = 12;
/** The likely error of each coordinate of an antenna, over the rig's width. */
const PLACING = 0.01;

/** The first unknowns, which are 0 for the rig as stated. Each antenna's x and y follow, in likely errors. */
export const SCALARS = ['speed', 'loss', 'radius'] as const;
export type Freedom = (typeof SCALARS)[number] | 'positions';

export class InstrumentModel {
  /** The distinct antennas. */
  readonly sites: Point[] = [];
  /** For each source and then for each receiver, its antenna. Empty for plane waves. */
  readonly siteOf: number[][];
  readonly width: number;
  /** For each scalar. It is 0 for one that this rig lacks, or knows well. */
  readonly ranges: number[];
  readonly freedoms: Freedom[];

  /** An unstated loss is measured at the `frequency`. */
  constructor(
    readonly stated: Rig,
    private readonly frequency: number,
  ) {
    const antennas = antennaPositions(stated);
    const known = new Map<string, number>();
    const tolerance = 1e-6 * (stated.domain?.side ?? 1);
    this.siteOf = (antennas ?? []).map((points) =>
      points.map((point) => {
        const key = String(point.map((length) => Math.round(length / tolerance)));
        if (!known.has(key)) known.set(key, this.sites.push(point) - 1);
        return known.get(key)!;
      }),
    );
    const [[x, y], ...others] = antennas?.flat() ?? receiverPoints(stated);
    this.width = others.reduce((most, [u, v]) => Math.max(most, Math.hypot(u - x, v - y)), 0);
    const electric = isElectric(stated);
    // Air is known well enough, and a rig without a speed has no bath to speak of.
    const hasBath = electric ? impliedPermittivity(stated, frequency)[0] >= 1.1 : !!stated.speed;
    this.ranges = [
      hasBath ? RANGE[electric ? 'electric' : 'sound'] : 0,
      hasBath ? (isLossy(stated) ? Math.log(RANGE.loss) : UNSTATED_LOSS) : 0,
      stated.wall ? RANGE.radius : 0,
    ];
    this.freedoms = [
      ...(antennas ? (['positions'] as const) : []),
      ...(['loss', 'speed', 'radius'] as const).filter(
        (name) => this.ranges[SCALARS.indexOf(name)],
      ),
    ];
  }

  get unknowns(): number {
    return SCALARS.length + 2 * this.sites.length;
  }

  /** The length that one unit of a position stands for. */
  get step(): number {
    return PLACING * this.width;
  }

  /** The unknowns that a freedom sets free. */
  placesOf(freedom: Freedom): number[] {
    return freedom === 'positions'
      ? [...Array(this.unknowns).keys()].slice(SCALARS.length)
      : [SCALARS.indexOf(freedom)];
  }

  /** The standard deviation of an unknown, before there are data. */
  spreadOf(unknown: number): number {
    return (this.ranges[unknown] ?? 2) / 2;
  }

  /** The nearest that keeps within the ranges. */
  bounded(x: Float64Array): Float64Array {
    const least = this.ranges.map((range, i) =>
      SCALARS[i] === 'loss' && !isLossy(this.stated) ? 0 : -range,
    );
    return x.map((value, i) =>
      i < SCALARS.length ? Math.max(least[i], Math.min(this.ranges[i], value)) : value,
    );
  }

  /** The unknowns of one motion of all antennas, given as a function of their place about their middle. */
  motion(of: (place: Point) => Point): Float64Array {
    const [cx, cy] = [0, 1].map((axis) => mean(this.sites.map((site) => site[axis])));
    const lengths = this.sites.flatMap(([x, y]) => of([x - cx, y - cy]));
    return Float64Array.from([...SCALARS.map(() => 0), ...lengths], (length) => length / this.step);
  }

  private bathAt(slower: number, loss: number): Pick<Rig, 'speed' | 'background'> {
    const { stated, frequency } = this;
    const { speed, background } = stated;
    if (slower === 1 && loss === 0) return {};
    const lossy = isLossy(stated);
    const lossier = (value = 0, unit: number): number =>
      lossy ? value * Math.exp(loss) : (unit * loss) / this.width;
    if (speed) {
      const attenuation = lossier(background?.attenuation, 1 / (ATTENUATION_UNIT * frequency));
      return { speed: speed / slower, ...(attenuation && { background: { attenuation } }) };
    }
    // The conductivity that takes one neper from each unit of length.
    const unit =
      (4 * Math.PI * frequency * VACUUM_PERMITTIVITY * impliedPermittivity(stated, frequency)[0]) /
      wavenumberOf(stated, frequency)[0];
    const { permittivity, conductivity, table } = background!;
    if (!table)
      return {
        background: {
          permittivity: permittivity! * slower ** 2,
          conductivity: lossier(conductivity, unit),
        },
      };
    return {
      background: {
        table: {
          frequencies: table.frequencies,
          permittivity: table.permittivity.map((value) => value * slower ** 2),
          conductivity: table.frequencies.map((_, f) => lossier(table.conductivity?.[f], unit)),
        },
      },
    };
  }

  rigAt(x: Float64Array): Rig {
    const { stated, step } = this;
    const [speed, loss, radius] = x;
    const offsets = x.subarray(SCALARS.length);
    const sites = this.sites.map(([u, v], i): Point => [
      u + step * offsets[2 * i],
      v + step * offsets[2 * i + 1],
    ]);
    const [sources, receivers] = this.siteOf.map((list) => list.map((site) => sites[site]));
    return {
      ...stated,
      ...this.bathAt(1 + speed, loss),
      ...(stated.wall && { wall: { ...stated.wall, radius: stated.wall.radius * (1 + radius) } }),
      ...(offsets.some(Boolean) && {
        sources: { kind: 'line', positions: sources },
        receivers: { kind: 'point', positions: receivers },
      }),
    };
  }

  /** Unless its wall would cut something. */
  possibleRigAt(x: Float64Array): Rig | undefined {
    const rig = this.rigAt(x);
    return wallFault(rig) ? undefined : rig;
  }
}
