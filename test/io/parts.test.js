// Data that were saved in parts. Each form must give the values that peers/parts.py and `valueAt` state.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { simulate } from '../../src/forward/index.js';
import { describeFile, readDataset } from '../../src/io/index.js';
import { encodeNpy } from '../../src/io/write/npz.js';
import { openDataset } from '../../src/node/index.js';
import { assertClose } from '../support/numerics.js';
import { drain, octave, python, scratchFolder } from './support.js';

const FREQUENCIES = [1e9, 2.5e9];
const ANTENNAS = [0, 1, 2, 3];
const RIG = {
  sources: { kind: 'line', count: 4, radius: 0.2 },
  receivers: 'sources',
  speed: 3e8,
  domain: { side: 0.1, unit: 'm' },
};

const valueAt = (f, s, r) => [1 + f + 0.1 * s + 0.01 * r, 0.5 - s * r];
const PAIRS = ANTENNAS.flatMap((s) => ANTENNAS.map((r) => [s, r]));
const OFF_DIAGONAL = PAIRS.filter(([s, r]) => s !== r);
const text = (name, content) => ({ name, bytes: new TextEncoder().encode(content) });
const npy = (name, shape, values) => ({
  name,
  bytes: encodeNpy('complex64', shape, values.flat(3)),
});

async function read(input, options, open = readDataset) {
  const warnings = [];
  const onWarning = ({ code, message }) =>
    code === 'uncalibrated' || warnings.push(`${code} ${message}`);
  const [{ measurement }] = await drain(open(input, { rig: RIG, onWarning, ...options }));
  return { ...measurement, warnings };
}

/** `pairs` are those that must count as measured. */
function assertHolds({ data, frequencies, measured = Array(16).fill(1) }, pairs) {
  assert.deepEqual(frequencies, FREQUENCIES);
  assert.deepEqual(
    PAIRS.filter((_, pair) => measured[pair]),
    pairs,
  );
  const at = (f, [s, r]) => [...data.subarray(2 * (16 * f + 4 * s + r)).subarray(0, 2)];
  const each = (get) => [0, 1].flatMap((f) => pairs.flatMap((pair) => get(f, pair)));
  assertClose(
    each(at),
    each((f, pair) => valueAt(f, ...pair)),
    3e-7,
  );
}

function twoPort(name, first, second, { back } = {}) {
  const conjugate = ([re, im]) => `${re} ${-im}`;
  const rows = FREQUENCIES.map(
    (frequency, f) =>
      `${frequency} 9 9 ${conjugate(valueAt(f, first, second))} ${back ?? conjugate(valueAt(f, second, first))} 9 9`,
  );
  return text(name, `# HZ S RI R 50\n${rows.join('\n')}\n`);
}

const pairFiles = (pairs, options) => ({
  pattern: 'tx{source}_rx{receiver}.s2p',
  files: pairs.map(([s, r]) => twoPort(`tx${s + 1}_rx${r + 1}.s2p`, s, r, options)),
});

const rowsOf = (pairs, spell) =>
  [0, 1].flatMap((f) => pairs.map(([s, r]) => spell(s, r, FREQUENCIES[f], valueAt(f, s, r))));
const ROWS = rowsOf(OFF_DIAGONAL, (s, r, frequency, value) => [s, r, frequency, ...value].join());
const table = (rows, header = 'source,receiver,frequency,real,imag') =>
  text('t.csv', [header, ...rows].join('\n'));

describe('files that a pattern names', () => {
  it('give both ways of a pair from one two-port file', async () => {
    const measurement = await read(pairFiles(PAIRS.filter(([s, r]) => s < r)));
    assertHolds(measurement, OFF_DIAGONAL);
    assert.deepEqual(measurement.warnings, []);
  });

  it("pass over an analyser's filler for the way that it did not measure", async () => {
    const pairs = PAIRS.filter(([s, r]) => s < r);
    for (const back of ['1e-10 0', '1 0', '7e-11 7e-11'])
      assertHolds(await read(pairFiles(pairs, { back })), pairs);
  });

  it('may each have one port, for an antenna that hears itself', async () => {
    const files = ANTENNAS.map((s) => {
      const rows = FREQUENCIES.map((frequency, f) => `${frequency} ${valueAt(f, s, s).join(' ')}`);
      return text(`pos${s}.s1p`, `# HZ S RI R 50\n${rows.join('\n')}\n`);
    });
    const turning = { kind: 'point', radius: 0.2, degreesFromSource: [0] };
    for (const receivers of ['sources', turning]) {
      const options = { rig: { ...RIG, receivers }, timeConvention: 'exp(-iwt)' };
      const echoes = ANTENNAS.map((s) => [s, s]);
      assertHolds(await read({ pattern: 'pos{source}.s1p', files }, options), echoes);
    }
  });

  it('have the first antenna named at port 1', async () => {
    const files = OFF_DIAGONAL.map(([s, r]) => twoPort(`rx${r}_tx${s}.s2p`, r, s));
    assertHolds(await read({ pattern: 'rx{receiver}_tx{source}.s2p', files }), OFF_DIAGONAL);
  });

  it('lack just the pairs whose files are missing, and name them', () =>
    fc.assert(
      fc.asyncProperty(
        fc.shuffledSubarray(OFF_DIAGONAL, { minLength: 7, maxLength: 11 }),
        async (pairs) => {
          const measurement = await read(pairFiles(pairs, { back: '0 0' }));
          assertHolds(
            measurement,
            OFF_DIAGONAL.filter((pair) => pairs.includes(pair)),
          );
          const [s, r] = OFF_DIAGONAL.find((pair) => !pairs.includes(pair));
          assert.match(
            measurement.warnings.join(),
            new RegExp(`missing-pairs .*source ${s + 1}, receiver ${r + 1}\\b`),
          );
        },
      ),
      { seed: 1, numRuns: 20 },
    ));

  const shots = (labels) => ({
    pattern: 'deg{source}.npy',
    files: Object.entries(labels).map(([s, label]) =>
      npy(
        `deg${label}.npy`,
        [2, 4],
        [0, 1].map((f) => ANTENNAS.map((r) => valueAt(f, +s, r))),
      ),
    ),
  });

  it('are sorted by value, and keep their places round a missing one', async () => {
    const options = { frequencies: FREQUENCIES };
    assertHolds(await read(shots([0, 90, -180, -90]), options), PAIRS);
    const lacking = await read(shots({ 0: 0, 1: 90, 3: 270 }), options);
    assertHolds(
      lacking,
      PAIRS.filter(([s]) => s !== 2),
    );
    assert.match(lacking.warnings.join(), /missing-pairs .*source 180.* 3 of 16/);
    assert.match((await read(shots([1, 2, 3]), options)).warnings[0], /^assumed-numbering/);
    await assert.rejects(read(shots([10, 20, 30]), options), {
      code: 'bad-shape',
      message: /10 to 30/,
    });
    await assert.rejects(read(shots(['1', '01', '2', '3']), options), {
      code: 'ambiguous-file',
      message: /deg1.npy.*deg01.npy.*source 1/,
    });
  });

  it('take their frequencies from names that have a unit', async () => {
    const files = ['1000', '2500'].map((name, f) =>
      npy(
        `${name}MHz.npy`,
        [4, 4],
        PAIRS.map((pair) => valueAt(f, ...pair)),
      ),
    );
    assertHolds(await read({ pattern: '{frequency}MHz.npy', files: files.toReversed() }), PAIRS);
    await assert.rejects(read({ pattern: '{frequency}{part}.npy', files }), { code: 'not-found' });
  });

  it('must be alike', async () => {
    const input = shots([0, 1, 2, 3]);
    input.files[2] = npy(
      'deg2.npy',
      [1, 4],
      ANTENNAS.map(() => [1, 1]),
    );
    await assert.rejects(read(input), {
      code: 'bad-shape',
      message: /deg0.npy.*deg2.npy.*\[2, 4\].*\[1, 4\]/,
    });
  });
});

describe('a table of data', () => {
  it('is read in any order of rows', () =>
    fc.assert(
      fc.asyncProperty(fc.shuffledSubarray(ROWS, { minLength: ROWS.length }), async (rows) =>
        assertHolds(await read(table(rows)), OFF_DIAGONAL),
      ),
      { seed: 1, numRuns: 5 },
    ));

  const polarRow = (s, r, frequency, [re, im]) => [
    frequency / 1e9,
    r + 1,
    s + 1,
    20 * Math.log10(Math.hypot(re, im)),
    (180 * Math.atan2(im, re)) / Math.PI,
  ];
  const FORMS = {
    'semicolons and decimal commas': [
      'Bench 2\n\nFreq [GHz];Rx;Tx;|S| mag (dB);Phase (°)',
      (row) => row.join(';').replaceAll('.', ','),
    ],
    'spaces under a comment': [
      '# f (GHz) receiver source amplitude (dB) phase (deg)',
      (row) => row.join('  '),
    ],
    'a row of units': [
      'frequency\tRX port\tTX port\tmagnitude\tangle\nGHz\t-\t-\tdB\tdeg',
      (row) => row.join('\t'),
    ],
    'units in names': ['freq_GHz,rxIndex,txIndex,mag_dB,phase_deg,note', (row) => `${row},fine`],
  };
  for (const [name, [header, spell]] of Object.entries(FORMS))
    it(`is read with ${name}`, async () =>
      assertHolds(
        await read(table(rowsOf(OFF_DIAGONAL, polarRow).map(spell), header)),
        OFF_DIAGONAL,
      ));

  it('lacks a pair that one row lacks, and names it', async () => {
    for (const rows of [ROWS.slice(1), ROWS.with(0, '0,1,1e9,NaN,')]) {
      const measurement = await read(table(rows));
      assertHolds(measurement, OFF_DIAGONAL.slice(1));
      assert.match(
        measurement.warnings.join(),
        /missing-pairs .*frequency 1000000000, source 0, receiver 1/,
      );
    }
  });

  it('is refused by the line and the column that are wrong', async () => {
    const inDegrees = rowsOf(OFF_DIAGONAL, (s, r, frequency) => [s, r, frequency, 1, 45].join());
    for (const [input, code, message] of [
      [table(ROWS.with(3, '1,0,1e9,x,2')), 'bad-value', /"x".*line 5.*"real"/],
      [table([...ROWS, ROWS[0]]), 'ambiguous-file', /line 2 .*line 26/],
      [table([...ROWS.slice(0, -1), '3,2,2.5e9,1']), 'corrupt-file', /line 25 .*"imag"/],
      [table(inDegrees, 'tx,rx,f,abs,phase'), 'bad-value', /"phase \(deg\)"/],
      [table(ROWS, 'tx,rx,f,re total,re incident'), 'ambiguous-file', /"re incident"/],
      [table([]), 'bad-shape', /header/],
    ])
      await assert.rejects(read(input), { code, message });
  });

  it('is not told that a medium is square when it lacks a header', async () => {
    for (const reading of [read, describeFile]) {
      const { message } = await reading(table(ROWS, '')).catch((error) => error);
      assert.match(message, /"source,receiver,frequency/);
      assert.doesNotMatch(message, /medium/);
    }
  });
});

describe('an array with fewer columns than receivers', () => {
  const columns = (receiversOf) =>
    npy(
      'data.npy',
      [2, 4, receiversOf(0).length],
      [0, 1].map((f) => ANTENNAS.map((s) => receiversOf(s).map((r) => valueAt(f, s, r)))),
    );
  const turning = (degreesFromSource) => ({
    ...RIG,
    receivers: { kind: 'point', radius: 0.2, degreesFromSource },
  });

  it('may have reversed axes only if swapping sources and receivers changes nothing', async () => {
    const reversed = (value) =>
      npy(
        'd.npy',
        [4, 4, 2],
        PAIRS.map(([r, s]) => [0, 1].map((f) => value(f, s, r))),
      );
    const options = { frequencies: FREQUENCIES };
    const noisy = (f, s, r) => valueAt(f, s, r);
    assertHolds(await read(reversed(noisy), options), PAIRS);
    for (const [value, rig] of [
      [noisy, undefined],
      [(f, s) => [s, f], RIG],
    ])
      await assert.rejects(read(reversed(value), { ...options, rig }), {
        code: 'ambiguous-file',
        details: { file: 'd.npy', option: 'axes' },
      });
  });

  it('may lack the diagonal', async () =>
    assertHolds(
      await read(
        columns((s) => ANTENNAS.filter((r) => r !== s)),
        { frequencies: FREQUENCIES },
      ),
      OFF_DIAGONAL,
    ));

  it('may be of receivers that turn with the source', async () => {
    const input = columns((s) => [3, 2].map((step) => (s + step) % 4));
    const measurement = await read(input, { frequencies: FREQUENCIES, rig: turning([-90, 180]) });
    assertHolds(
      measurement,
      PAIRS.filter(([s, r]) => (r - s + 4) % 4 > 1),
    );
  });

  it('is simulated as a rig that lists every place would be', async () => {
    const medium = { size: 12, eta: new Float32Array(144).fill(0.1, 60, 64) };
    const ours = await simulate(medium, { rig: turning([100]), frequencies: [1e9] });
    const listed = {
      ...RIG,
      receivers: { kind: 'point', count: 4, radius: 0.2, startDegrees: 100 },
    };
    const { data } = await simulate(medium, { rig: listed, frequencies: [1e9] });
    const diagonal = (values, shift) =>
      ANTENNAS.flatMap((s) => [...values.subarray(2 * (4 * s + ((s + shift) % 4))).subarray(0, 2)]);
    assertClose(diagonal(ours.data, 1), diagonal(data, 0), 1e-6);
    assert.equal(ours.measured.filter(Boolean).length, 4);
  });
});

describe('parts that other programs wrote', () => {
  const at = scratchFolder();
  before(function () {
    python(this, 'parts.py', [at()]);
  });

  for (const [file, options, pairs = PAIRS] of [
    ['groups.h5', { variable: 'shot_{source}/field', axes: 'frequency,receiver' }],
    ['groups.h5', { variable: 'shot_{source}.field' }],
    ['groups.h5', { variable: '{source}/amplitude+{source}/phase', axes: 'receiver,frequency' }],
    ['cells.mat', { axes: 'source,frequency,receiver' }],
    ['cells-7.3.mat', { axes: 'source,frequency,receiver' }],
    ['pair-cells.mat', { axes: 'source,receiver,frequency' }, OFF_DIAGONAL],
  ])
    it(`are assembled: ${file} ${Object.values(options).join(' ')}`, async () =>
      assertHolds(await read(at(file), options, openDataset), pairs));

  it("ask for a cell array's axes", () =>
    assert.rejects(read(at('cells.mat'), {}, openDataset), {
      code: 'ambiguous-file',
      message: /\[1, 4\].*complex128 \[2, 4\].*`axes`/,
    }));

  it("are assembled from Octave's cells", async function () {
    octave(
      this,
      at(),
      `load('${at('pair-cells.mat')}'); save('-hdf5', '${at('octave.h5')}', 'S', 'frequencies');`,
    );
    assertHolds(
      await read(at('octave.h5'), { axes: 'source,receiver,frequency' }, openDataset),
      OFF_DIAGONAL,
    );
  });

  const rig = {
    sources: { kind: 'plane', count: 6 },
    receivers: { kind: 'sinogram', count: 8, pitch: 0.3, distance: 0 },
    wavelength: 0.6,
    background: { index: 1.33 },
    domain: { side: 2, unit: 'um' },
    slicePitch: 0.25,
  };
  const STACKS = {
    'a stack for each part, and one frame as the background': () => [
      [at('cell_amplitude.tif'), at('cell_phase.tif')],
      { axes: 'angle,slice,pixel', empty: at('light_{part}.tif') },
    ],
    'a picture for each angle': () => [at('view{source}_{part}.tif'), { axes: 'slice,pixel' }],
  };
  for (const [name, input] of Object.entries(STACKS))
    it(`are slices in TIFF: ${name}`, async () => {
      const [paths, options] = input();
      const samples = await drain(openDataset(paths, { ...options, rig, onWarning: assert.fail }));
      const expected = [0, 1, 2, 3, 4].flatMap((z) =>
        [...Array(48).keys()].flatMap((i) =>
          [Math.cos, Math.sin].map((wave) => (1 + 0.01 * (i >> 3)) * wave(0.1 * (z - (i % 8)))),
        ),
      );
      assertClose(
        samples.flatMap(({ measurement }) => [...measurement.data]),
        expected,
        3e-7,
      );
      assert.equal(samples[0].measurement.rig.slicePitch, 0.25e-6);
    });
});
