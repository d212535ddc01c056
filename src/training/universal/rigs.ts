// Rigs drawn at random, about a domain of side 1 in a background of speed 1.
import { measuredPairs } from '../../core/geometry.js';
import { logUniform, type Random } from '../../core/random.js';
import type { Point, Rig } from '../../core/types.js';
import { ATTENUATION_UNIT } from '../../forward/background.js';
import { ringRig } from '../../forward/rig.js';
import { antennaPositions, farthestOf } from '../../forward/wall/description.js';
import { withoutEchoes } from '../../measurement/incident.js';
import { polar, times } from '../../numerics/complex.js';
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

/** `waves` are the wavelengths across the domain at the highest frequency. */
export type Layout = (waves: number, lossy: boolean, random: Random) => Rig;

const counter =
  (waves: number, random: Random) =>
  (least: number, most: number): number =>
    Math.round(logUniform(least, most, random) * Math.max(1, waves / 5) ** 0.7);

/** Antennas all round the object, or round most of it. */
export const around: Layout = (waves, lossy, random) => {
  const count = counter(waves, random);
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
};

/** As `layout`, but only rigs that pass the `test`. */
export const suchThat =
  (layout: Layout, test: (rig: Rig) => boolean): Layout =>
  (...given) => {
    for (;;) {
      const rig = layout(...given);
      if (test(rig)) return rig;
    }
  };

/** A wall round antennas that stand close. Metal rings for long unless the bath is lossy. */
export const inVessel: Layout = (waves, lossy, random) => {
  const rig = suchThat(around, (one) => !!antennaPositions(one))(waves, true, random);
  const radius = farthestOf(antennaPositions(rig)!.flat()) + random.uniform(0.15, 0.6) / waves;
  const outside = { speed: logUniform(1.2, lossy ? 6 : 2, random) };
  const layer = { thickness: random.uniform(0.05, 0.4) / waves, speed: logUniform(0.8, 3, random) };
  const isMetal = chance(lossy ? 0.4 : 0.1, random);
  return {
    ...rig,
    wall: isMetal ? { radius, outside: 'metal' } : { radius, layers: [layer], outside },
  };
};

/** Two boreholes, an array on one side, a borehole and the surface, or a short arc. */
export const fromFewSides: Layout = (waves, _, random) => {
  const count = counter(waves, random);
  const turn = chance(0.8, random) ? (random.integer(0, 3) * Math.PI) / 2 : random.uniform(0, 7);
  const upright = (2 * turn) % Math.PI === 0;
  const [distance, reach] = [random.uniform(upright ? 0.54 : 0.74, 0.9), random.uniform(0.4, 0.8)];
  function row(length: number, quarterTurns: number): Point[] {
    const direction = polar(1, turn + (quarterTurns * Math.PI) / 2);
    return Array.from({ length }, (_, i) =>
      times(direction, [distance, reach * ((2 * i) / (length - 1) - 1)]),
    );
  }
  const [span, length] = [random.uniform(1.2, 3.2), count(12, 32)];
  const arc = Array.from({ length }, (_, i) => polar(distance + 0.2, turn + (span * i) / length));
  const array = row(length, 0);
  const [sending, receiving] = choose<Point[][]>(
    random,
    [5, [row(count(8, 24), 0), row(count(10, 32), 2)]],
    [2, [array, array]],
    [1, [row(count(8, 24), 0), row(count(10, 32), 1)]],
    [2, [arc, arc]],
  );
  return {
    sources: { kind: 'line', positions: sending },
    receivers: { kind: 'point', positions: receiving },
  };
};

/** A microscope whose object turns, all the way or part of it. */
export function drawMicroscope(waves: number, _: boolean, random: Random): DrawnRig {
  const span = choose(random, [6, 2 * Math.PI], [2, Math.PI], [2, random.uniform(1.5, 3)]);
  const [views, start] = [counter(waves, random)(12, 48), random.uniform(0, 2 * Math.PI)];
  const pitch = random.uniform(0.2, 0.6) / waves;
  const count = Math.ceil(random.uniform(1, 1.5) / pitch);
  const rig: Rig = {
    sources: {
      kind: 'plane',
      angles: Array.from({ length: views }, (_, i) => start + (span * i) / views),
    },
    receivers: { kind: 'sinogram', count, pitch, distance: random.uniform(0, 0.6) },
    domain: { side: 1 },
  };
  return { rig, frequencies: [waves], measured: measuredPairs({ rig }) };
}

export function drawRig(waves: number, lossy: boolean, random: Random, layout = around): DrawnRig {
  const rig = layout(waves, lossy, random);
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
  const far = pairs.map((_, pair) =>
    Number(Math.cos(from[Math.floor(pair / to.length)] - to[pair % to.length]) <= Math.cos(blind)),
  );
  // A rig on one side has to listen near its sources.
  const heard = far.filter(Boolean).length > far.length / 4 ? far : pairs;
  const measured = withoutEchoes(rig, heard).map((present) =>
    Number(present && !chance(lost, random)),
  );
  return { rig, frequencies, measured };
}
