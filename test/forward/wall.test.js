// Walls and point antennas, against a series that shares neither the grid nor the wall's modes with the solver.
import assert from 'node:assert/strict';
import { simulate } from '../../src/forward/index.js';
import { resolveRig } from '../../src/forward/rig-description.js';
import { encodeDataset, readDataset } from '../../src/io/index.js';
import { toRigDescription } from '../../src/io/formats/rig-json.js';
import { incidentField } from '../../src/measurement/incident.js';
import { discMedium } from '../support/disc-series.js';
import { assertClose } from '../support/numerics.js';
import { vesselSeries } from '../support/vessel-series.js';
import { inputError, strict } from './support.js';

const antennas = {
  sources: { kind: 'line', count: 6, radius: 75 },
  receivers: 'sources',
  domain: { radius: 50, unit: 'mm' },
};
const microwave = { ...antennas, background: { permittivity: 22, conductivity: 0.2 } };
const sound = { ...antennas, speed: 1480 };
const metal = { radius: 90, outside: 'metal' };
const tank = {
  radius: 90,
  layers: [{ thickness: 5, permittivity: 2.6 }],
  outside: { permittivity: 1 },
};
const disc = { centre: [0.008, -0.005], radius: 0.03, eta: 0.4, etaImag: 0.05 };

/** The errors allowed in the scattered field and in the empty one. */
async function assertSeries(description, frequency, [ofScattered, ofEmpty], object = disc) {
  const rig = resolveRig(description);
  const { scattered, empty } = vesselSeries(rig, frequency, [object]);
  const { data } = await simulate(discMedium(object, 56, rig.domain), {
    rig,
    frequencies: [frequency],
    ...strict,
  });
  assertClose(data, scattered, ofScattered, 'scattered');
  const apart = Uint8Array.from(
    rig.sources.positions.flatMap((source) =>
      rig.receivers.positions.map((other) => String(other) !== String(source)),
    ),
  );
  const expected = empty.map((value, i) => apart[i >> 1] * value);
  assertClose(incidentField(rig, frequency, apart), expected, ofEmpty, 'empty');
}

describe('a round wall', () => {
  const steel = { thickness: 1, permittivity: 1, conductivity: 1e6 };
  for (const [name, [rig, frequency, tolerance]] of Object.entries({
    'of plastic': [{ ...microwave, wall: tank }, 1.5e9, 2.5e-3],
    'of metal': [{ ...microwave, wall: metal }, 1.5e9, 2.5e-3],
    'of metal, for TE waves': [{ ...microwave, wall: metal, polarization: 'TE' }, 1e9, 1.5e-2],
    'of plastic, for TE waves': [{ ...microwave, wall: tank, polarization: 'TE' }, 1e9, 1.5e-2],
    'that is rigid': [{ ...sound, wall: { radius: 85, outside: 'rigid' } }, 3e4, 1e-2],
    'of two layers against air, for sound': [
      {
        ...sound,
        wall: {
          radius: 95,
          layers: [
            { thickness: 8, speed: 1000, density: 1.1, attenuation: 20 },
            { thickness: 4, speed: 2700, density: 1.19 },
          ],
        },
      },
      3e4,
      3e-3,
    ],
    'round a square off its centre, with receivers in that square and at the wall': [
      {
        ...microwave,
        wall: metal,
        domain: { side: 90, centre: [7, -4], unit: 'mm' },
        receivers: {
          kind: 'point',
          positions: [
            [0, 84],
            [-30, 35],
            [60, -58],
          ],
        },
      },
      1e9,
      3e-3,
    ],
    'with more sources than a batch holds, all on one side': [
      {
        ...microwave,
        wall: metal,
        sources: {
          kind: 'line',
          positions: Array.from({ length: 70 }, (_, i) => [2 * i - 70, 40 + i / 100]),
        },
        receivers: { kind: 'point', count: 3, radius: 70 },
      },
      1e9,
      3e-3,
    ],
  }))
    it(`${name} matches the series`, () => assertSeries(rig, frequency, [tolerance, 1e-4]));

  it('matches the series on and beside a resonance of a metal vessel with little loss', async () => {
    // The second zero of J₂, at a quality factor of 10,000.
    const resonance = (8.417244 * 299792458) / (2 * Math.PI * 0.09 * Math.sqrt(22));
    const rig = {
      ...antennas,
      wall: metal,
      background: { permittivity: 22, conductivity: 1.2e-4 },
    };
    for (const detuning of [0, 1e-3, -0.02])
      await assertSeries(rig, resonance * (1 + detuning), [7e-4, 1e-4], {
        ...disc,
        eta: 0.1,
        etaImag: 0,
      });
  });

  it('of a good conductor is a metal, and one of the bath is none', () => {
    const pairs = new Uint8Array(36).map((_, pair) => pair % 7 > 0);
    const emptyIn = (wall) => incidentField(resolveRig({ ...microwave, wall }), 1e9, pairs);
    assertClose(emptyIn({ radius: 90, layers: [steel] }), emptyIn(metal), 3e-3);
    const { background } = microwave;
    assertClose(
      emptyIn({ radius: 90, layers: [{ thickness: 3, ...background }], outside: background }),
      emptyIn(),
      1e-6,
    );
  });

  it("holds a medium that passes the domain's radius, and refuses one that reaches into it", async () => {
    const rig = resolveRig({
      ...microwave,
      wall: metal,
      domain: { side: 140, radius: 10, unit: 'mm' },
    });
    const options = { rig, frequencies: [1e9] };
    const { data } = await simulate(discMedium(disc, 64, rig.domain), options);
    assertClose(data, vesselSeries(rig, 1e9, [disc]).scattered, 3e-3);
    await assert.rejects(
      simulate({ size: 16, eta: new Float32Array(256).fill(0.1) }, options),
      inputError('bad-option', /rig\.wall/),
    );
  });

  for (const [name, [rig, ...expected]] of Object.entries({
    'cuts the antennas': [
      { ...microwave, wall: { ...metal, radius: 70 } },
      /70 mm.*antennas.*75 mm/,
    ],
    'is given in metres': [
      { ...microwave, wall: { ...metal, radius: 0.09 } },
      /0\.09 mm.*antennas/,
    ],
    "cuts the domain's corners": [
      { ...microwave, wall: metal, domain: { side: 130, unit: 'mm' } },
      /domain.*91\.92 mm/,
    ],
    'stands round plane waves': [
      {
        ...microwave,
        wall: metal,
        sources: { kind: 'plane', count: 4 },
        receivers: { kind: 'far', count: 4 },
      },
      /"line"/,
    ],
    'is rigid for microwaves': [
      { ...microwave, wall: { radius: 90, outside: 'rigid' } },
      /outside.*metal/,
    ],
    'has a permittivity for sound': [{ ...sound, wall: tank }, /layers\[0\].*speed/],
    'has a density in kg/m³': [
      { ...sound, wall: { radius: 90, outside: { speed: 2700, density: 1190 } } },
      /density.*1190/,
    ],
    'has a layer without a thickness': [
      { ...microwave, wall: { radius: 90, layers: [{ permittivity: 3 }] } },
      /layers\[0\]\.thickness/,
    ],
  }))
    it(`is refused if it ${name}`, () => {
      for (const read of [resolveRig, toRigDescription])
        assert.throws(() => read(rig), inputError('bad-option', ...expected));
    });

  it('is stored with its data, and each sample may have its own radius, places and spreading', async () => {
    const layers = [{ thickness: 5, frequencies: [1e8, 2e9], permittivity: [3, 2.6] }];
    const rigs = [0, 1].map((i) =>
      resolveRig({
        ...microwave,
        sources: { ...microwave.sources, radius: 75 + i },
        wall: { radius: 90 + i, layers, outside: { index: 1.1 } },
        ...(i && { spreading: 'spherical' }),
      }),
    );
    const samples = rigs.map((rig) => ({
      measurement: { rig, frequencies: [1e9], data: new Float32Array(72).fill(1) },
    }));
    for (const format of ['h5', 'npz', 'mat']) {
      const dataset = await readDataset(await encodeDataset(samples, { format }));
      assert.deepEqual(
        [0, 1].map((i) => dataset.read(i).measurement.rig),
        rigs,
      );
      dataset.close();
    }
  });
});

describe('antennas that are points', () => {
  for (const [name, [rig, frequency, tolerances]] of Object.entries({
    'in an endless bath': [microwave, 1.5e9, [6e-3, 1e-6]],
    'in a plastic tank': [{ ...microwave, wall: tank }, 1.5e9, [1.5e-2, 5e-4]],
    'in a rigid pipe without loss': [
      { ...sound, wall: { radius: 90, outside: 'rigid' } },
      2e4,
      [3e-2, 5e-4],
    ],
  }))
    it(`match the series ${name}`, () =>
      assertSeries({ ...rig, spreading: 'spherical' }, frequency, tolerances));

  it('cannot be plane waves', () => {
    const rig = {
      sources: { kind: 'plane', count: 4 },
      receivers: { kind: 'far', count: 4 },
      spreading: 'spherical',
    };
    assert.throws(() => resolveRig(rig), inputError('bad-option', /spreading/));
  });
});
