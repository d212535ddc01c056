// Rigs drawn at random, about a domain of side 1 in a background of speed 1.
import { measuredPairs } from '../../core/geometry.js';
import { logUniform, type Random } from '../../core/random.js';
import type { Point, Rig } from '../../core/types.js';
import { ATTENUATION_UNIT } from '../../forward/background.js';
import { ringRig } from '../../forward/rig.js';
import { withoutEchoes } from '../../measurement/incident.js';
import { polar } from '../../numerics/complex.js';
import { chance, choose } from './chance.js';

export interface DrawnRig {
  rig: Rig;
  frequencies: number[];
  /** [source, receiver] */
  measured: Uint8Array;
}

export const bearingsOf = (elements: Rig['sources' | 'receivers']): number[] =>
  'positions' in elements
    ? elements.positions.map(([x, y]) => Math.atan2(y, x))
    : (elements as { angles: number[] }).angles.map(
        (angle) => angle + (elements.kind === 'plane' ? Math.PI : 0),
      );

function drawAntennas(waves: number, lossy: boolean, random: Random): Rig {
  const count = (least: number, most: number): number =>
    Math.round(logUniform(least, most, random) * Math.max(1, waves / 5) ** 0.7);
  const kind = choose(
    random,
    [lossy ? 0 : 1.3, 'ring'],
    [4, 'both ways'],
    [3.5, 'two circles'],
    [lossy ? 0.3 : 1.2, 'plane waves'],
  );
  if (kind === 'ring')
    return ringRig({
      angles: 2 * Math.ceil(Math.min(40, Math.max(6, Math.PI * waves * random.uniform(0.6, 1.4)))),
      radius: Infinity,
    });
  const span = 2 * Math.PI * (chance(0.25, random) ? random.uniform(0.5, 0.9) : 1);
  const radius = lossy ? random.uniform(0.74, 1.1) : logUniform(0.74, 10, random);
  const jitter = chance(0.2, random) ? 0.3 : 0;
  const arc = (length: number, start: number): number[] =>
    Array.from(
      { length },
      (_, i) => start + (span * (i + random.uniform(-jitter, jitter))) / length,
    );
  const place = (angles: number[], distance: number): Point[] =>
    angles.map((angle) => polar(distance, angle));
  const start = random.uniform(0, 2 * Math.PI);
  if (kind === 'both ways') {
    const positions = place(arc(count(10, 32), start), radius);
    return { sources: { kind: 'line', positions }, receivers: { kind: 'point', positions } };
  }
  const angles = arc(count(6, 24), start);
  const receiving = arc(count(16, 64), random.uniform(0, 2 * Math.PI));
  return {
    sources:
      kind === 'plane waves'
        ? { kind: 'plane', angles }
        : { kind: 'line', positions: place(angles, radius) },
    receivers: { kind: 'point', positions: place(receiving, radius * random.uniform(1.01, 1.2)) },
  };
}

/** `waves` are the wavelengths across the domain at the highest frequency. */
export function drawRig(waves: number, lossy: boolean, random: Random): DrawnRig {
  const rig = drawAntennas(waves, lossy, random);
  if (lossy) {
    const nepers = random.uniform(0.5, Math.min(5, 2 * waves));
    Object.assign(rig, {
      speed: 1,
      background: { attenuation: nepers / (ATTENUATION_UNIT * waves) },
    });
  }
  const count = choose(random, [2.5, 1], [2.5, 2], [3, 3], [1.5, 4], [0.5, 6]);
  const lowest = random.uniform(count > 2 ? 0.2 : 0.35, 0.75);
  const frequencies = Array.from(
    { length: count },
    (_, f) => waves * (1 - ((1 - lowest) * (count - 1 - f)) / (count - 1 || 1)),
  );

  const pairs = measuredPairs({ rig });
  if (rig.receivers.kind === 'far') return { rig, frequencies, measured: pairs };
  const [from, to] = [rig.sources, rig.receivers].map(bearingsOf);
  const blind = chance(0.4, random) ? random.uniform(0.3, 1.2) : 0;
  const lost = chance(0.15, random) ? random.uniform(0, 0.4) : 0;
  const measured = withoutEchoes(rig, pairs).map((present, pair) => {
    const nearSource =
      Math.cos(from[Math.floor(pair / to.length)] - to[pair % to.length]) > Math.cos(blind);
    return Number(present && !nearSource && !chance(lost, random));
  });
  return { rig, frequencies, measured };
}
