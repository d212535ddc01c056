// Seeded scanners as they are built, beside the rigs that their owners would write. Their data come from the series.
import { createRandom } from '../../src/core/random.js';
import { permittivityOf, wavenumberOf } from '../../src/forward/background.js';
import { resolveRig } from '../../src/forward/rig-description.js';
import { over, polar, times } from '../../src/numerics/complex.js';
import { vesselSeries } from './vessel-series.js';

/** Of each pair's total field, in each scan. */
const NOISE = 0.003;

/** `bath(slower)` has waves that are slower by that factor. A part's `contrast` gives its η at a frequency. */
function drawPhysics(microwave, random) {
  const { uniform } = random;
  if (!microwave) {
    const [speed, attenuation] = [uniform(1470, 1530), uniform(0, 1) < 0.5 ? 0 : uniform(0.3, 2)];
    const part = (eta) => () => ({ eta });
    return {
      radius: uniform(0.008, 0.03),
      bath: (slower) => ({
        speed: speed / slower,
        ...(attenuation && { background: { attenuation } }),
      }),
      doubt: 0.015,
      contrasts: [part(uniform(0.08, 0.2)), part(uniform(-0.2, -0.05))],
      walls: {
        layered: (radius) => ({
          layers: [
            {
              thickness: radius * uniform(0.04, 0.1),
              speed: 2700,
              density: 1.19,
              attenuation: 1.5,
            },
          ],
          outside: 'air',
        }),
        rigid: () => ({ outside: 'rigid' }),
        air: () => ({ outside: 'air' }),
      },
    };
  }
  const [permittivity, conductivity] = [uniform(12, 45), uniform(0.1, 0.4)];
  const bath = (slower) => ({
    background: { permittivity: permittivity * slower ** 2, conductivity },
  });
  const part = (ratio, lossier) => (frequency) => {
    const own = {
      background: { permittivity: ratio * permittivity, conductivity: lossier * conductivity },
    };
    const [re, etaImag] = over(permittivityOf(own, frequency), permittivityOf(bath(1), frequency));
    return { eta: re - 1, etaImag };
  };
  return {
    radius: uniform(0.04, 0.07),
    bath,
    doubt: 0.04,
    contrasts: [
      part(uniform(1.25, 1.7), uniform(1.5, 3.5)),
      part(uniform(0.5, 0.9), uniform(0.5, 1.2)),
    ],
    walls: {
      layered: (radius) => ({
        layers: [{ thickness: radius * uniform(0.03, 0.1), permittivity: uniform(2.2, 5) }],
        outside: 'air',
      }),
      metal: () => ({ outside: 'metal' }),
    },
  };
}

/**
 * Even seeds are for microwaves, and odd ones for ultrasound. `actual` is the scanner, `stated` what its owner believes,
 * and `ideal` has line sources at the stated places in an endless bath. `flaws` fixes any of those that are drawn.
 */
export function drawScanner(seed, fixed = {}) {
  const random = createRandom('scanner', seed);
  const { uniform } = random;
  const microwave = seed % 2 === 0;
  const { radius, bath, doubt, contrasts, walls } = drawPhysics(microwave, random);
  const flaws = {
    wall: uniform(0, 1) < 0.75 && random.shuffle(Object.keys(walls))[0],
    misplaced: uniform(0, 1) < 0.7,
    points: uniform(0, 1) < 0.35,
    bath: uniform(0, 1) < 0.4,
    ...fixed,
  };
  const top =
    (Math.PI * uniform(2, 3.5)) / (radius * wavenumberOf({ ...bath(1) }, 1e10)[0] * 1e-10);
  const frequencies = [0.4, 0.7, 1].map((share) => share * top);

  const [count, ring] = [random.integer(14, 24), radius * uniform(1.35, 1.7)];
  const places = Array.from({ length: count }, (_, i) => polar(ring, (2 * Math.PI * i) / count));
  const moved = places.map((place) =>
    place.map((length) => length + ring * uniform(-0.025, 0.025)),
  );
  const inner = ring * uniform(1.12, 1.35);
  const wall = flaws.wall && { radius: inner, ...walls[flaws.wall](inner) };
  const [ruler, slower] = [uniform(0.985, 1.015), 1 + doubt * uniform(-1, 1)];
  const rigOf = (positions, rest) =>
    resolveRig({
      sources: { kind: 'line', positions },
      receivers: 'sources',
      domain: { radius, unit: 'm' },
      ...rest,
    });

  const host = {
    centre: polar(radius * uniform(0, 0.15), uniform(0, 7)),
    radius: radius * uniform(0.55, 0.72),
  };
  const [dx, dy] = polar(host.radius * uniform(0.1, 0.5), uniform(0, 7));
  const inclusion = {
    centre: [host.centre[0] + dx, host.centre[1] + dy],
    radius: host.radius * uniform(0.25, 0.4),
  };
  return {
    microwave,
    flaws,
    frequencies,
    actual: rigOf(flaws.misplaced ? moved : places, {
      ...bath(1),
      ...(wall && { wall }),
      ...(flaws.points && { spreading: 'spherical' }),
    }),
    stated: rigOf(places, {
      ...bath(flaws.bath ? slower : 1),
      ...(wall && { wall: { ...wall, radius: ruler * inner } }),
    }),
    ideal: rigOf(places, bath(1)),
    discsAt: (frequency) =>
      [host, inclusion].map((disc, i) => ({ ...disc, ...contrasts[i](frequency) })),
    random,
  };
}

/** Both scans of the scanner's object in `rig`, with a gain for each antenna and with noise, and the true `scattered` field. */
export function record({ frequencies, discsAt, random }, rig) {
  const { positions } = rig.sources;
  const [total, empty, scattered] = [[], [], []];
  for (const frequency of frequencies) {
    const fields = vesselSeries(rig, frequency, discsAt(frequency));
    const gains = positions.map(() => polar(random.uniform(0.6, 1.6), random.uniform(0, 7)));
    const noisy = (value) =>
      times(value, [
        1 + (NOISE * random.normal()) / Math.SQRT2,
        (NOISE * random.normal()) / Math.SQRT2,
      ]);
    gains.forEach((sending, s) =>
      gains.forEach((hearing, r) => {
        const [direct, own] = [fields.empty, fields.scattered].map((values) =>
          s === r ? [0, 0] : [...values.subarray(2 * (s * gains.length + r)).slice(0, 2)],
        );
        const gain = times(sending, hearing);
        total.push(...noisy(times(gain, [direct[0] + own[0], direct[1] + own[1]])));
        empty.push(...noisy(times(gain, direct)));
        scattered.push(...own);
      }),
    );
  }
  return {
    total: Float32Array.from(total),
    empty: Float32Array.from(empty),
    scattered: Float32Array.from(scattered),
  };
}
