// Tissue in a bath, where all three follow Debye laws of their own. Each frequency is solved by itself, on a fine grid.
import { createRandom } from '../../src/core/random.js';
import { simulate } from '../../src/forward/index.js';
import { incidentData } from '../../src/measurement/incident.js';
import { minus, over, plus } from '../../src/numerics/complex.js';
import { discMedium } from './disc-series.js';

const VACUUM = 8.8541878188e-12;
const FINE = 120;

const debye = (limit, strength, picoseconds, conductivity) => (frequency) => {
  const omega = 2 * Math.PI * frequency;
  const relaxed = over([strength, 0], [1, -omega * picoseconds * 1e-12]);
  return plus(relaxed, [limit, conductivity / (omega * VACUUM)]);
};

const properties = (law, frequency) => ({
  permittivity: law(frequency)[0],
  conductivity: law(frequency)[1] * 2 * Math.PI * frequency * VACUUM,
});

/** `drift` is the noise over each pair's total field, and `floor` that over the typical scattered one. */
export async function tissueScene(seed, { drift = 0.01, floor = 0.01 } = {}) {
  const { uniform, integer, normal } = createRandom('tissue', seed);
  const bath = debye(uniform(5, 9), uniform(12, 28), uniform(40, 130), uniform(0.1, 0.5));
  const [lowest, radius] = [uniform(0.7e9, 1e9), uniform(0.034, 0.042)];
  const frequencies = [0, 1, 2, 3, 4].map((f) => lowest * (1 + 0.45 * f));
  const angle = uniform(0, 2 * Math.PI);
  const parts = [
    { centre: [0, 0], radius, law: debye(5, uniform(5, 12), uniform(10, 17), uniform(0.1, 0.3)) },
    {
      centre: [0.016 * Math.cos(angle), 0.016 * Math.sin(angle)],
      radius: uniform(0.009, 0.012),
      law: debye(8, uniform(35, 45), uniform(9, 13), uniform(0.6, 0.9)),
    },
  ];
  const table = frequencies.map((frequency) => properties(bath, frequency));
  const rig = {
    sources: { kind: 'line', count: integer(14, 20), radius: uniform(0.068, 0.08) },
    receivers: 'sources',
    background: {
      frequencies,
      permittivity: table.map(({ permittivity }) => permittivity),
      conductivity: table.map(({ conductivity }) => conductivity),
    },
    domain: { radius: radius + 0.007, unit: 'm' },
  };
  const [host, tumour] = parts.map(
    (part) => discMedium({ ...part, eta: 1 }, FINE, { side: 2 * rig.domain.radius }).eta,
  );
  const bands = [];
  for (const frequency of frequencies) {
    const [outer, inner] = parts.map(({ law }) =>
      minus(over(law(frequency), bath(frequency)), [1, 0]),
    );
    const [eta, etaImag] = [0, 1].map((part) =>
      host.map((share, node) => (share - tumour[node]) * outer[part] + tumour[node] * inner[part]),
    );
    const band = await simulate(
      { size: FINE, eta, etaImag },
      { rig, frequencies: [frequency], onWarning() {} },
    );
    const incident = incidentData(band);
    const typical = band.data.map(Math.abs).sort()[band.data.length >> 1];
    const level = (i) =>
      Math.hypot(floor * typical, (drift * Math.hypot(incident[i], incident[i ^ 1])) / Math.SQRT2);
    bands.push({ ...band, data: band.data.map((value, i) => value + level(i) * normal()) });
  }
  const count = rig.sources.count;
  const measured = new Uint8Array(count ** 2).map((_, pair) => Number(pair % (count + 1) > 0));
  const data = Float32Array.from(bands.flatMap((band) => [...band.data]));
  const [[x, y], middle] = [parts[1].centre, frequencies[2]];
  return {
    measurement: { frequencies, rig: bands[0].rig, measured, data },
    regions: [
      { centre: [-x, -y], radius: 0.012, ...properties(parts[0].law, middle) },
      { centre: [x, y], radius: 0.6 * parts[1].radius, ...properties(parts[1].law, middle) },
    ],
  };
}

/** The mean of `values`, [y, x], over a disc of the answer's domain. */
export function meanOver(values, { size, domain }, { centre, radius }) {
  const place = (i) => domain.side * (i / (size - 1) - 0.5);
  const inside = values.filter(
    (_, node) =>
      Math.hypot(place(node % size) - centre[0], place(Math.floor(node / size)) - centre[1]) <
      radius,
  );
  return inside.reduce((sum, value) => sum + value) / inside.length;
}
