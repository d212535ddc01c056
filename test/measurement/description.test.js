// Describing a measurement at read time, and keeping that description.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { resolveRig } from '../../src/forward/rig-description.js';
import { describeFile, encodeDataset, readDataset } from '../../src/io/index.js';
import { cylinderField, fresnelRows, SET_2001, toText } from '../io/fresnel-files.js';
import { FORMATS, ramp } from '../io/support.js';
import { drawScene, incidentData, scatteredData, sumOf } from '../support/laboratory.js';
import { assertClose } from '../support/numerics.js';

const ANTENNAS = {
  sources: { kind: 'line', count: 4, radius: 100 },
  receivers: 'sources',
  speed: 1500,
  domain: { side: 80, centre: [5, 0], unit: 'mm' },
};

async function read(file, options) {
  const warnings = [];
  const dataset = await readDataset(file, {
    ...options,
    onWarning: ({ code }) => warnings.push(code),
  });
  return { ...dataset.read(0), warnings };
}

const bare = (data = ramp(32)) =>
  encodeDataset([{ measurement: { frequencies: [1e4], angles: 4, radius: Infinity, data } }]);

describe('a rig given at read time', () => {
  it('lists circles from their start, either way round, in metres', () => {
    const rig = resolveRig({
      ...ANTENNAS,
      sources: { ...ANTENNAS.sources, startDegrees: 90, clockwise: true },
    });
    assertClose(rig.receivers.positions.flat(), [0, 0.1, 0.1, 0, 0, -0.1, -0.1, 0], 1e-12);
    assert.deepEqual(
      [rig.domain, rig.speed],
      [{ side: 0.08, centre: [0.005, 0], unit: 'm' }, 1500],
    );
    const { sources } = resolveRig({
      sources: { kind: 'plane', count: 2, startDegrees: 45 },
      receivers: { kind: 'far', count: 1 },
    });
    assertClose(sources.angles, [Math.PI / 4, (5 * Math.PI) / 4], 1e-12);
  });

  it("replaces the file's own, and marks the pairs that it lists or that are blank", async () => {
    const data = ramp(32).fill(0, 6, 8);
    const { measurement, warnings } = await read(await bare(data), {
      rig: { ...ANTENNAS, missing: [[2, 1]] },
    });
    assert.deepEqual(measurement.rig, resolveRig(ANTENNAS));
    assert.deepEqual(
      [...measurement.measured.keys()].filter((pair) => !measurement.measured[pair]),
      [3, 9],
    );
    assert.deepEqual(warnings, ['missing-pairs']);
  });

  it('names what is wrong with it', async () => {
    for (const [change, message] of [
      [{ sources: { kind: 'line', count: 4 } }, /rig.sources.radius/],
      [{ sources: { kind: 'plane', count: 4 } }, /"sources".* line /],
      [{ sources: { kind: 'line', count: 5, radius: 1 } }, / 5 sources.* 5 receivers/],
      [{ background: { permittivity: 3 } }, /rig\.speed/],
      [{ background: { conductivty: 3 } }, /rig.background .*"conductivty"/],
      [{ missing: [[4, 0]] }, /rig.missing\[0\]/],
    ]) {
      await assert.rejects(read(await bare(), { rig: { ...ANTENNAS, ...change } }), {
        name: 'InputError',
        message,
      });
    }
  });

  it("changes a Fresnel file's domain alone, which keeps its tolerance and warns of its polarization", async () => {
    const field = cylinderField(SET_2001, { centre: [0, 0], radius: 0.015, permittivity: 3 });
    const file = new TextEncoder().encode(toText(fresnelRows(SET_2001, [4], field)));
    const own = (await read(file)).measurement;
    const { measurement, warnings } = await read(file, {
      rig: { domain: { side: 150, unit: 'mm' } },
    });
    assert.deepEqual(measurement, {
      ...own,
      rig: { ...own.rig, domain: { side: 0.15, unit: 'm' } },
    });
    assert.deepEqual(warnings, ['polarization-assumed']);
    assert.equal((await read(await encodeDataset([{ measurement }]))).measurement.tolerance, 0.3);
  });
});

describe('an empty measurement', () => {
  const scene = drawScene('empty');
  const { rig, frequencies } = scene;
  const [scattered, incident] = [scatteredData(scene, scene.disc), incidentData(scene)];
  const warningsOf = async (change, options) => {
    const [file, empty] = await Promise.all(
      [sumOf(scattered, incident), incident].map((data) =>
        encodeDataset([{ measurement: { rig, frequencies, data: change(data) } }]),
      ),
    );
    return (await read(file, { empty, ...options })).warnings;
  };

  it('may equal one sample of a series, but not the only one', async () => {
    const [empty, full] = [incident, sumOf(scattered, incident)].map((data) => ({
      rig,
      frequencies,
      data,
    }));
    const rounded = { ...empty, data: incident.map((value) => value * (1 + 2e-7)) };
    await assert.rejects(read(await encodeDataset([{ measurement: rounded }]), { empty }), {
      code: 'bad-option',
      details: { option: 'empty' },
    });
    const series = await encodeDataset([{ measurement: empty }, { measurement: full }]);
    assert.deepEqual((await read(series, { empty })).warnings, ['same-as-empty']);
  });

  it('shows the other time convention, and a wrong speed', async () => {
    assert.deepEqual(await warningsOf((data) => data), []);
    const conjugate = (data) => data.map((value, i) => (i % 2 ? -value : value));
    assert.deepEqual(await warningsOf(conjugate), ['assumed']);
    assert.deepEqual(await warningsOf(conjugate, { asGiven: true }), ['conjugated']);
    assert.deepEqual(await warningsOf((data) => data, { rig: { speed: rig.speed / 4 } }), [
      'empty-mismatch',
    ]);
  });
});

describe('datasets of format 2', () => {
  const measurement = {
    frequencies: [1e9],
    rig: resolveRig({
      ...ANTENNAS,
      speed: undefined,
      background: { permittivity: 20, conductivity: 1 },
    }),
    data: ramp(32),
    tolerance: 0.2,
    calibrate: 'antennas',
    fromTotal: true,
    known: { size: 3, eta: ramp(9), etaImag: ramp(9, 9) },
  };
  delete measurement.rig.speed;

  for (const format of FORMATS) {
    it(`keep a background, unknown factors and a known medium in .${format}`, async () => {
      const stored = readFileSync(
        new URL(`../fixtures/datasets-2/bath.${format}`, import.meta.url),
      );
      for (const file of [stored, await encodeDataset([{ measurement }], { format })]) {
        assert.deepEqual(await read(file), { measurement, warnings: [] });
        assert.equal((await describeFile(file)).formatVersion, file === stored ? 2 : 4);
      }
    });
  }
});
