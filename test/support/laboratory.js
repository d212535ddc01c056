// Seeded measurements of a disc as a laboratory would make them, from the series and not from our solver.
import { rigCounts } from '../../src/core/geometry.js';
import { createRandom } from '../../src/core/random.js';
import { wavenumberOf } from '../../src/forward/background.js';
import { addNoise } from '../../src/forward/index.js';
import { resolveRig } from '../../src/forward/rig-description.js';
import { hankel } from '../../src/numerics/bessel.js';
import { polar, scaled, times } from '../../src/numerics/complex.js';
import { discSeries } from './disc-series.js';
import { hankels, lossyDiscSeries } from './lossy-series.js';

/** Microwave or ultrasound, 1.5 to 3 wavelengths across, with antennas that send and receive or with two circles. */
export function drawScene(seed, { lossy = false } = {}) {
  const random = createRandom('laboratory', seed);
  const pick = (...choices) => random.shuffle(choices)[0];
  const [speed, side] = pick([1500, 0.08], [1480, 0.004], [299792458, 0.3]);
  const [unit, perMetre] = pick(['m', 1], ['mm', 1e3], ['µm', 1e6]);
  const circle = (kind) => ({
    kind,
    count: pick(14, 16, 19),
    radius: side * perMetre * random.uniform(0.8, lossy ? 1 : 2),
    startDegrees: random.uniform(0, 360),
    clockwise: pick(true, false),
  });
  const top = (random.uniform(1.5, lossy ? 2 : 3) * speed) / side;
  const frequencies = lossy ? [top] : pick([top / 2, top], [top / 3, (2 * top) / 3, top]);
  const nepersAcross = random.uniform(1, 4);
  const description = {
    sources: circle('line'),
    receivers: pick('sources', 'sources', circle('point')),
    speed,
    ...(lossy && { background: { attenuation: (nepersAcross * 8.686e4) / (side * top) } }),
    domain: { side: side * perMetre, unit },
  };
  const disc = {
    centre: polar(side * random.uniform(0, 0.18), random.uniform(0, 2 * Math.PI)),
    radius: side * random.uniform(0.17, 0.26),
    // Nothing has a permittivity below the vacuum's.
    eta: pick(1, 1, speed > 1e8 ? 1 : -0.6) * random.uniform(0.25, 0.6),
  };
  return { description, rig: resolveRig(description), frequencies, disc, random };
}

export function scatteredData({ rig, frequencies }, disc) {
  if (!rig.background) return discSeries(disc, rig, frequencies);
  return Float32Array.from(
    frequencies.flatMap((f) => [...lossyDiscSeries(disc, rig, wavenumberOf(rig, f))]),
  );
}

/** An antenna's own echo, which is infinite, is given as `echo`. */
export function incidentData({ rig, frequencies }, echo = 9) {
  const field = (k, distance) => {
    if (distance === 0) return [echo, echo];
    if (k[1]) return times([0, 1 / 4], hankels(1, scaled(k, distance))[0]);
    const { j, y } = hankel(0, k[0] * distance);
    return [-y[0] / 4, j[0] / 4];
  };
  const pairs = rig.sources.positions.flatMap(([x, y]) =>
    rig.receivers.positions.map(([u, v]) => Math.hypot(x - u, y - v)),
  );
  return Float32Array.from(
    frequencies.flatMap((f) => {
      // A circle repeats its distances, and in a lossy bath each takes an integral.
      const fields = new Map();
      return pairs.flatMap((distance) => {
        const key = distance.toPrecision(12);
        if (!fields.has(key)) fields.set(key, field(wavenumberOf(rig, f), distance));
        return fields.get(key);
      });
    }),
  );
}

/** A function that puts the same unknown factors on any data: of the `source` alone, or of the `antennas` too. */
export function drawGains({ rig, frequencies, random }, kind) {
  const { sources, receivers } = rigCounts(rig);
  const draw = (spread) => polar(spread ** random.uniform(-1, 1), random.uniform(0, 2 * Math.PI));
  const each = (length) => Array.from({ length }, () => (kind === 'antennas' ? draw(2) : [1, 0]));
  const gains = frequencies.flatMap(() => {
    const [pulse, ofReceivers] = [draw(300), each(receivers)];
    return each(sources).flatMap((gain) =>
      ofReceivers.map((other) => times(pulse, times(gain, other))),
    );
  });
  return (data) =>
    Float32Array.from(gains.flatMap((gain, i) => times(gain, [data[2 * i], data[2 * i + 1]])));
}

export const sumOf = (a, b) => a.map((value, i) => value + b[i]);

export function noisy({ rig, frequencies }, data, level) {
  return addNoise({ rig, frequencies, data }, { level }).data;
}

/** The mean of η within three quarters of the disc's radius, over the disc's own η. */
export function shareFound({ size, eta, domain }, { centre, radius, eta: truth }) {
  const { side, centre: middle = [0, 0] } = domain;
  const inside = eta.filter((_, node) => {
    const [x, y] = [node % size, Math.floor(node / size)].map(
      (i, axis) => middle[axis] + side * (i / (size - 1) - 0.5) - centre[axis],
    );
    return Math.hypot(x, y) < 0.75 * radius;
  });
  return inside.reduce((sum, value) => sum + value) / inside.length / truth;
}
