// Within the domain, a wall's echo is a sum of the waves of a few line sources. The antennas' own waves serve as far
// as they go, since the solver has those anyway, and a ring of further sources on the wall makes up the rest.
import { evenlyChosen } from '../../core/arrays.js';
import { InputError } from '../../core/errors.js';
import type { Point } from '../../core/types.js';
import { solveInPlace, timesTransposed } from '../../numerics/complex-matrix.js';
import { conjugated, magnitudes, multiplyEach } from '../../numerics/complex-vectors.js';
import { polar, scaled } from '../../numerics/complex.js';
import { hankel0 } from '../hankel0.js';
import { padToTile } from '../multifrontal/dissection.js';
import { ordersNeeded, type Vessel, WallModes } from './reflection.js';

/** What the sum may miss of an echo at the domain's rim, over the direct wave at its centre. It falls fast inwards. */
const TOLERANCE = 1e-2;
/** The solver's error in one wave. A sum that needs more cancellation than this allows is no use. */
const WAVE_ERROR = 3e-4;
/** A mode that rings counts for no more than this, since an error in its shape does not grow with it. */
const LARGEST_SHARE = 2;
/** An antenna serves if it stands this many times as far out as the domain reaches. */
const CLEARANCE = 1.15;
/** The work grows with the cube of this. */
const LARGEST_BASIS = 640;

/** For the sources, or for the receivers. Matrices are [row, column, re/im]. */
export interface EchoBasis {
  /** The further sources, which come after the antennas. */
  ring: Point[];
  /** The waves that it uses. */
  waves: number[];
  /** [wave, mode]: the amounts that make each mode. */
  modes: Float64Array;
  /** [antenna, wave]: those that make each antenna's echo in the empty vessel. */
  echoes: Float64Array;
}

/** Its modes are those of `WallModes` with a cosine or a sine, each scaled to unit size at the domain's rim. Points count from the wall's centre. */
export class EchoSpace {
  private readonly orders: WallModes;
  /** [order] */
  private readonly sizes: Float64Array;
  /** [mode]: the square of its share in an echo. */
  private readonly shares: number[];

  /** The domain lies within `reach` of the centre, and the antennas within `distance`. */
  constructor(
    private readonly vessel: Vessel,
    private readonly reach: number,
    distance: number,
  ) {
    const { k, radius } = vessel;
    const orders = (this.orders = new WallModes(
      vessel,
      ordersNeeded(vessel, reach, Math.max(reach, radius / CLEARANCE)),
    ));
    // A quarter of a wave further in, where a mode that vanishes at the rim does not.
    const [rim, within] = [reach, Math.max(reach / 2, reach - Math.PI / (2 * k[0]))].map((r) =>
      magnitudes(orders.at(r)),
    );
    this.sizes = rim.map((size, n) => Math.hypot(size, within[n]) / Math.SQRT2);
    const farthest = Math.max(distance, reach);
    const direct = Math.hypot(...hankel0(scaled(k, farthest)));
    this.shares = [...magnitudes(this.echoFrom(farthest))].flatMap((amount, n) =>
      Array(n ? 2 : 1).fill(Math.min((amount * this.sizes[n]) / direct, LARGEST_SHARE) ** 2),
    );
  }

  private echoFrom(distance: number): Float64Array {
    const { orders } = this;
    return multiplyEach(new Float64Array(2 * orders.count), orders.at(distance), orders.reflection);
  }

  /** [point, mode], for fields that have these amounts of each order, and are even about the point's direction. */
  private inModes(points: Point[], amountsFrom: (distance: number) => Float64Array): Float64Array {
    const { length } = this.shares;
    const rows = new Float64Array(2 * points.length * length);
    points.forEach(([x, y], i) => {
      const [amounts, angle] = [amountsFrom(Math.hypot(x, y)), Math.atan2(y, x)];
      for (let mode = 0; mode < length; mode++) {
        const n = (mode + 1) >> 1;
        const weight =
          this.sizes[n] *
          (n ? Math.SQRT2 * (mode % 2 ? Math.cos(n * angle) : Math.sin(n * angle)) : 1);
        rows[2 * (i * length + mode)] = weight * amounts[2 * n];
        rows[2 * (i * length + mode) + 1] = weight * amounts[2 * n + 1];
      }
    });
    return rows;
  }

  /** By least squares, from the waves of these `points`, with the square of what they miss of an echo. */
  private modesFrom(points: Point[]): { modes: Float64Array; missed: number } {
    const { shares } = this;
    const waves = this.inModes(points, (distance) => this.orders.from(distance));
    const gram = timesTransposed(conjugated(waves), waves, shares.length);
    points.forEach((_, i) => (gram[2 * i * (points.length + 1)] *= 1 + WAVE_ERROR ** 2));
    const modes = solveInPlace(gram, conjugated(waves));
    let missed = shares.reduce((sum, share) => sum + share);
    for (let i = 0; i < waves.length; i += 2)
      missed -=
        shares[(i / 2) % shares.length] * (modes[i] * waves[i] - modes[i + 1] * waves[i + 1]);
    return { modes, missed };
  }

  basisFor(antennas: Point[]): EchoBasis {
    const { shares } = this;
    let least = shares.length;
    for (let missed = 0; least > 1 && (missed += shares[least - 1]) < TOLERANCE ** 2;) least--;
    const clear = [...antennas.keys()].filter(
      (i) => Math.hypot(...antennas[i]) > CLEARANCE * this.reach,
    );
    // Between the antennas, if they stand evenly.
    const start = Math.atan2(antennas[0][1], antennas[0][0]) + Math.PI / antennas.length;
    for (let total = least; total <= LARGEST_BASIS; total += Math.max(4, total >> 3)) {
      const own = evenlyChosen(clear, total);
      // The solver takes waves by the tile.
      const count = padToTile(antennas.length + total - own.length) - antennas.length;
      const ring = Array.from({ length: count }, (_, j): Point =>
        polar(this.vessel.radius, start + (2 * Math.PI * j) / count),
      );
      const { modes, missed } = this.modesFrom([...own.map((i) => antennas[i]), ...ring]);
      // A high mode at its resonance takes more cancellation than any ring can give.
      if (missed > TOLERANCE ** 2 && count < least) continue;
      const echoes = timesTransposed(
        this.inModes(antennas, (distance) => this.echoFrom(distance)),
        modes,
        shares.length,
      );
      return { ring, waves: [...own, ...ring.map((_, j) => antennas.length + j)], modes, echoes };
    }
    throw new InputError(
      'too-large',
      `The echo of rig.wall takes more than ${LARGEST_BASIS} modes. Use lower frequencies, or a smaller domain.`,
    );
  }

  /** [sent, heard]: the waves of one basis that come back, for a source whose wave is each of the other's. */
  returned(sent: EchoBasis, heard: EchoBasis): Float64Array {
    const { length } = this.shares;
    const weights = heard.modes.map((_, i) => {
      const n = (((i >> 1) % length) + 1) >> 1;
      return this.orders.reflection[2 * n + (i % 2)] * this.sizes[n] ** 2;
    });
    return timesTransposed(
      sent.modes,
      multiplyEach(new Float64Array(weights.length), heard.modes, weights),
      length,
    );
  }
}
