// Tables whose headers give units, angles or positions.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { readDataset } from '../../src/io/index.js';
import { assemble } from '../../src/io/parts/assemble.js';
import { assertClose } from '../support/numerics.js';
import { refuses, samplesIn, warningLog } from './support.js';

const FREQUENCIES = [2e9, 3e9];
const COUNT = 4;
const ANTENNAS = [...Array(COUNT).keys()];
const AIR = { background: { permittivity: 1 }, domain: { side: 100, unit: 'mm' } };
const RIG = { sources: { kind: 'line', count: COUNT, radius: 150 }, receivers: 'sources', ...AIR };
const DEGREE = Math.PI / 180;

const valueAt = (f, s, r) => [1 + f + 0.1 * s + 0.01 * r, 0.5 - s * r];
const each = (spell) =>
  [0, 1].flatMap((f) => ANTENNAS.flatMap((s) => ANTENNAS.map((r) => spell(f, s, r))));
const EXPECTED = each(valueAt).flat();
const at = (radius, degrees) => [
  radius * Math.cos(degrees * DEGREE),
  radius * Math.sin(degrees * DEGREE),
];

const csv = (lines) => ({ name: 't.csv', bytes: Buffer.from(lines.join('\n')) });
/** `spell` gets the source, the receiver, the frequency and the value, and gives a row's cells. */
const table = (header, spell) =>
  csv([header, ...each((f, s, r) => spell(s, r, FREQUENCIES[f], valueAt(f, s, r)).flat())]);

async function read(file, options) {
  const { codes, onWarning } = warningLog();
  const [{ measurement }] = await samplesIn(file, { rig: RIG, onWarning, ...options });
  return { ...measurement, codes };
}

function assertPlain({ frequencies, data, codes }, warnings = []) {
  assertClose(frequencies, FREQUENCIES, 1e-11);
  assertClose(data, EXPECTED, 3e-7);
  assert.deepEqual(codes, warnings);
}

describe("a table's units", () => {
  const size = ([re, im]) => Math.hypot(re, im);
  const phase = ([re, im]) => Math.atan2(im, re);
  const OF_VALUES = {
    're (mV),im (V)': ([re, im]) => [1e3 * re, im],
    'real [µV/m],imag [mV/m]': ([re, im]) => [1e6 * re, 1e3 * im],
    're_mV,im_uV': ([re, im]) => [1e3 * re, 1e6 * im],
    'Re / kPa,Im / MPa': ([re, im]) => [re / 1e3, im / 1e6],
    're（mV）,im（mV）': ([re, im]) => [1e3 * re, 1e3 * im],
    'mag (dB re 1 µPa),phase (deg unwrapped)': (value) => [
      20 * Math.log10(size(value)) + 120,
      phase(value) / DEGREE,
    ],
    're,im,tx height (m),rx z (m),tx tilt (deg),temperature (°C)': (value) => [
      ...value,
      1,
      1,
      5,
      20,
    ],
    'Re(Ez),Im(Ez)': (value) => value,
    'real(E_z),imag(E_z)': (value) => value,
    'S21 (real),S21 (imag)': (value) => value,
    'mag (a.u.),phase (cycles)': (value) => [size(value), phase(value) / (2 * Math.PI)],
    'mag_mV,phase_mrad': (value) => [1e3 * size(value), 1e3 * phase(value)],
    'amplitude (dBµV),phase (π)': (value) => [
      20 * Math.log10(size(value)) + 120,
      phase(value) / Math.PI,
    ],
    'power (µW),phase in degrees': (value) => [1e3 * size(value) ** 2, phase(value) / DEGREE],
    'value (mV)': ([re, im]) => [`(${1e3 * re}+${1e3 * im}j)`],
  };
  it('of values are applied', async () => {
    for (const [titles, spell] of Object.entries(OF_VALUES))
      assertPlain(
        await read(table(`tx,rx,f,${titles}`, (s, r, f, value) => [s, r, f, spell(value)])),
      );
  });

  it('survive the code page of a spreadsheet', async () => {
    const spell = (s, r, f, value) => [s, r, f, 1e6 * size(value), phase(value) / DEGREE, 1];
    const { bytes } = table('tx,rx,f,mag (µV),phase (°),Größe', spell);
    assertPlain(await read(Buffer.from(String(bytes), 'latin1')));
  });

  it('of frequencies are applied', async () => {
    const perHertz = { 'Frequency (rad/s)': 1, omega: 1, 'ω [Grad/s]': 1e-9, freq_rad_per_s: 1 };
    for (const [title, scale] of Object.entries(perHertz)) {
      const spell = (s, r, f, value) => [s, r, 2 * Math.PI * f * scale, value];
      assertPlain(await read(table(`tx,rx,${title},re,im`, spell)));
    }
  });

  it('are refused if they are unknown, or do not suit their column', async () => {
    for (const titles of [
      'f (rpm),re,im',
      'f (1/cm),re,im',
      'f (nm),re,im',
      'f,re (mV),im',
      'f,re (1e-3),im (1e-3)',
      'f,re (V),im (Pa)',
      'f,re (dB),im (dB)',
      'f,re_dB,im_dB',
      'f,mag (Np),phase',
      'f,mag,phase (grad)',
      'f,mag,phase (ns)',
    ])
      await refuses(read(table(`tx,rx,${titles}`, (s, r, f) => [s, r, f, 1, 1])), 'bad-value', /"/);
  });

  it('are asked for where hertz cannot be meant, unless the frequencies are given', async () => {
    for (const unit of [1e9, 1e6]) {
      const file = table('tx,rx,freq,re,im', (s, r, f, value) => [s, r, f / unit, value]);
      await refuses(read(file), 'ambiguous-file', /"freq \(GHz\)"/);
      assertPlain(await read(file, { frequencies: FREQUENCIES }));
    }
  });

  it("leave pandas' imaginary numbers readable", async () => {
    const cells = ['0j', '-2.5j', '1e-3j', '(1+0j)'];
    const { data } = await read(table('tx,rx,f,value', (s, r, f) => [s, r, f, cells[(s + r) % 4]]));
    assertClose(data.subarray(0, 8), [0, 0, 0, -2.5, 0, 1e-3, 1, 0], 1e-7);
  });
});

describe("a table's antennas", () => {
  const signed = (antenna) => ((90 * antenna + 180) % 360) - 180;
  const PLACES = {
    'tx angle (deg),rx angle (deg)': signed,
    'theta_tx,theta_rx': (antenna) => (signed(antenna) * DEGREE).toFixed(4),
    'tx,rx': signed,
    'source x,source y,receiver x,receiver y': (antenna) => at(150, 90 * antenna),
    'xs,ys,xr,yr': (antenna) => at(0.15, 90 * antenna),
    'txX [cm],txY [cm],rxX [cm],rxY [cm]': (antenna) => at(15, 90 * antenna),
    'tx,tx r (m),tx (°),rx,rx r (m),rx (°)': (antenna) => [9 - antenna, 0.15, signed(antenna)],
  };
  const placed = (titles, place) =>
    table(`${titles},f,re,im`, (s, r, f, value) => [place(s), place(r), f, value]);

  it("are the rig's that stand at their angles or positions", async () => {
    for (const [titles, place] of Object.entries(PLACES))
      assertPlain(await read(placed(titles, place)));
    const angles = placed('tx angle,rx angle', signed);
    assertPlain(await read(angles, { rig: undefined }));
  });

  it('keep their values wherever the rig starts, and whichever way it runs', () =>
    fc.assert(
      fc.asyncProperty(
        fc.integer({ min: -720, max: 720 }),
        fc.boolean(),
        async (start, clockwise) => {
          const sources = { ...RIG.sources, startDegrees: start, clockwise };
          const degrees = (antenna) => (start + (clockwise ? -90 : 90) * antenna) % 360;
          const file = placed('tx (deg),rx (deg)', degrees);
          assertPlain(await read(file, { rig: { ...RIG, sources } }));
        },
      ),
      { seed: 1, numRuns: 10 },
    ));

  it('make the rig, if it has none or others', async () => {
    const degrees = [10, 80, 200, 300];
    const positions = placed('tx x,tx y,rx x,rx y', (antenna) => at(150, degrees[antenna]));
    for (const [file, rig, warnings] of [
      [placed('tx (deg),rx (deg)', (antenna) => degrees[antenna]), RIG, ['table-geometry']],
      [positions, RIG, ['table-geometry']],
      [positions, AIR, []],
    ]) {
      const measurement = await read(file, { rig });
      assertPlain(measurement, warnings);
      for (const { positions } of [measurement.rig.sources, measurement.rig.receivers])
        assertClose(
          positions.flat(),
          degrees.flatMap((angle) => at(0.15, angle)),
          1e-12,
        );
    }
    await refuses(read(positions, { rig: undefined }), 'ambiguous-file', /`rig`/);
  });

  it('may turn with the source, by absolute or relative angles', async () => {
    const offsets = [100, 150, 200, 250];
    const rig = { ...RIG, receivers: { kind: 'point', radius: 150, degreesFromSource: offsets } };
    const spelt = (titles, spell) =>
      read(
        table(`${titles},f,re,im`, (s, r, f, value) => [spell(s, r), f, value]),
        { rig },
      );
    const { data } = await spelt('tx,rx', (s, r) => [s, r]);
    for (const turns of [0, 1]) {
      const angles = (s, r) => [signed(s), (offsets[r] + turns * 90 * s) % 360];
      assert.deepEqual((await spelt('tx (deg),rx (deg)', angles)).data, data);
    }
  });

  it('may be named by one coordinate, if that tells them apart', async () => {
    const line = (x) => ANTENNAS.map((antenna) => [x, 30 - 20 * antenna]);
    const rig = {
      ...AIR,
      sources: { kind: 'line', positions: line(-80) },
      receivers: { kind: 'point', positions: line(80) },
    };
    const file = placed('tx position (mm),rx y (mm)', (antenna) => 30 - 20 * antenna);
    assertPlain(await read(file, { rig }));
    await refuses(read(file), 'ambiguous-file', /x and y/);
  });
});

describe('a table with both fields', () => {
  it('gives what its total field does with its incident one as the empty measurement', async () => {
    const incident = (s, r) => [2 + ((s + r) % 4), 1];
    const fields = (titles, spell) =>
      table(`tx,rx,f,${titles}`, (s, r, f, value) => [s, r, f, ...spell(incident(s, r), value)]);
    const both = await read(fields('E_inc re,E_inc im,E_tot re,E_tot im', (...two) => two));
    const empty = fields('re,im', (first) => first);
    const apart = await read(
      fields('re,im', (_, second) => second),
      { empty },
    );
    assert.ok(both.prepared.empty && both.data.some(Boolean));
    assert.deepEqual(both.data, apart.data);
  });
});

describe('values without a header', () => {
  const rows = [0, 1].map((f) => EXPECTED.slice(32 * f, 32 * f + 32).join('\t'));
  const options = { frequencies: FREQUENCIES, axes: 'frequency,source,receiver,part' };

  it('are read by their axes, however those are folded into rows', async () => {
    assertPlain(await read(csv(rows), options));
    const narrow = Array.from({ length: 32 }, (_, row) => EXPECTED.slice(2 * row, 2 * row + 2));
    assertPlain(await read(csv(narrow.map(String)), options));
  });

  it('are refused with the axes that would read them', () =>
    refuses(
      readDataset(csv(rows), { ...options, rig: RIG, axes: 'frequency,source,receiver' }),
      'bad-shape',
      /"frequency,source,receiver,part"/,
    ));
});

describe('a sample of an assembled array', () => {
  it('holds what the whole does, along any axis', () => {
    const pieces = each((sample, source, receiver) => ({
      labels: { sample, source, receiver },
      read: () => [0, 1, 2].map((f) => 1000 * sample + 100 * source + 10 * receiver + f),
    }));
    const parts = { pieces, axes: ['frequency'], shape: [3], complex: false };
    const { array } = assemble('parts', parts, {}, {});
    array.shape.forEach((extent, axis) => {
      const digit = (value) => Math.floor(value / 10 ** (3 - axis)) % 10;
      const count = Math.min(2, extent - 1);
      const expected = array.read().filter((value) => digit(value) >= 1 && digit(value) <= count);
      assert.deepEqual(array.read({ axis, start: 1, count }), expected);
    });
  });
});
