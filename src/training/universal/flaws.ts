// The errors of real rigs. They are not white, and a network that has met only white noise trusts its data too far.
import type { Random } from '../../core/random.js';
import type { Point, Rig } from '../../core/types.js';
import { twinReceivers } from '../../forward/rig.js';
import { type Complex, polar, times } from '../../numerics/complex.js';
import { chance } from './chance.js';
import { bearingsOf, type DrawnRig } from './rigs.js';

/** Each is a standard deviation. */
export interface Flaws {
  /** Of an antenna's complex gain. */
  gain: number;
  /** Of its place along each axis, in the shortest wavelengths. */
  position: number;
  /** Of the background's speed, as the phase by which it moves a wave across the domain. */
  speed: number;
  /** Of a factor that varies smoothly with the frequency and the angle of a pair, as beams and a wrong bath give. */
  pattern: number;
}

export function drawFlaws(random: Random): Flaws {
  const flawed = chance(0.5, random);
  const upTo = (most: number): number =>
    flawed && chance(0.6, random) ? most * random.uniform() ** 1.5 : 0;
  return { gain: upTo(0.07), position: upTo(1 / 30), speed: upTo(0.1), pattern: upTo(0.15) };
}

/** The rig as it truly stands. */
export function trueRig({ rig, frequencies }: DrawnRig, flaws: Flaws, random: Random): Rig {
  const waves = Math.max(...frequencies);
  const moved = (points: Point[]): Point[] =>
    points.map(
      (point) => point.map((at) => at + (flaws.position * random.normal()) / waves) as Point,
    );
  const { sources, receivers } = rig;
  const sending =
    'positions' in sources ? { ...sources, positions: moved(sources.positions) } : sources;
  if (receivers.kind !== 'point') return rig;
  const shared = 'positions' in sending && !twinReceivers(rig).includes(-1);
  const reach = Math.hypot(...receivers.positions[0]);
  return {
    ...rig,
    sources: sending,
    receivers: {
      kind: 'point',
      positions: shared ? sending.positions : moved(receivers.positions),
    },
    speed: 1 + (flaws.speed * random.normal()) / (4 * Math.PI * waves * reach),
  };
}

export function withFactors(
  data: Float32Array,
  { rig, frequencies }: DrawnRig,
  flaws: Flaws,
  random: Random,
): Float32Array {
  const [from, to] = [rig.sources, rig.receivers].map(bearingsOf);
  const draw = (spread: number): Complex =>
    [0, 1].map(() => (spread * random.normal()) / Math.SQRT2) as Complex;
  const gain = ([re, im]: Complex): Complex => polar(Math.exp(re), im);
  // Gains that keep the data reciprocal do not show as noise.
  const reciprocal = from.length === to.length && chance(0.7, random);
  const result = new Float32Array(data.length);
  let at = 0;
  frequencies.forEach(() => {
    const ofSources = from.map(() => gain(draw(flaws.gain)));
    const ofReceivers = reciprocal ? ofSources : to.map(() => gain(draw(flaws.gain)));
    const harmonics = [0.5, 0.7, 0.5, 0.4].map((share) => draw(share * flaws.pattern));
    from.forEach((source, s) =>
      to.forEach((receiver, r) => {
        const pattern = [0, 1].map((part) =>
          harmonics.reduce(
            (sum, term, m) => sum + term[part] * Math.cos(m * (source - receiver)),
            0,
          ),
        );
        const factor = times(gain(pattern as Complex), times(ofSources[s], ofReceivers[r]));
        result.set(times(factor, [data[at], data[at + 1]]), at);
        at += 2;
      }),
    );
  });
  return result;
}
