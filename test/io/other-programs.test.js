// Files that NumPy, h5py, SciPy, Octave and MATLAB wrote, and ours as they read them.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { sampleReader } from '../../src/io/arrays/samples.js';
import { memoryStore } from '../../src/io/bytes/source.js';
import { openCatalog } from '../../src/io/formats/open.js';
import { encodeDataset, encodeReconstruction, readDataset } from '../../src/io/index.js';
import { describePath, openDataset } from '../../src/node/files/index.js';
import { referenceFile } from '../support/requirements.js';
import { checkDamage } from './damage.js';
import {
  drain,
  FORMATS,
  mediaIn,
  octave,
  python,
  refuses,
  rigSample,
  ringSample,
} from './support.js';
import { filesIn, ringSamples, samplesAt, samplesIn, scratchFolder } from './support.js';

/** Asserts that we list and read what peers/dump.py printed. Returns the number of arrays. */
async function compareWithDump(path, dumped) {
  const catalog = await openCatalog(memoryStore(path, fs.readFileSync(path)));
  assert.deepEqual(catalog.arrays.map(({ name }) => name).sort(), Object.keys(dumped).sort(), path);
  for (const array of catalog.arrays) {
    const { name, shape, complex, columnMajor } = array;
    assert.deepEqual(shape, dumped[name].shape, `${path}: ${name}`);
    const stored = array.read();
    const parts = complex ? 2 : 1;
    const values = Array.from(stored, (value, i) => {
      if (!columnMajor) return value;
      let [rest, position] = [Math.floor(i / parts), 0];
      for (const extent of shape.toReversed()) {
        [rest, position] = [Math.floor(rest / extent), position * extent + (rest % extent)];
      }
      return stored[position * parts + (i % parts)];
    });
    assert.deepEqual(values, dumped[name].values.map(Number), `${path}: ${name}`);
  }
  catalog.close?.();
  return catalog.arrays.length;
}

describe("other people's arrays", () => {
  const at = scratchFolder();
  before(async function () {
    fs.writeFileSync(at('edited.h5'), await encodeDataset(ringSamples(2)));
    python(this, 'write.py', [at(), at('edited.h5')]);
  });

  it('are read in every number type, byte order and memory order', async () => {
    const paths = filesIn(at('types'));
    assert.equal(paths.length, 100);
    const expected = Float32Array.from({ length: 36 }, (_, i) => i);
    for (const path of paths) {
      const [{ eta }] = await mediaIn({ name: 'eta', bytes: fs.readFileSync(path) });
      assert.deepEqual(eta, expected, path);
    }
  });

  it('give the same samples however they are stored', async () => {
    const paths = filesIn(at('same'));
    assert.equal(paths.length, 22);
    for (const path of paths) assert.deepEqual(await samplesAt(path), ringSamples(2), path);
    assert.deepEqual(await samplesAt(at('single.npz')), [ringSample(0)]);
  });

  it("are read with MATLAB's reversed axes only when the order of sources and receivers is given", async () => {
    for (const path of [at('reversed.mat'), at('reversed-v73.mat')]) {
      await assert.rejects(openDataset(path), {
        code: 'ambiguous-file',
        details: { file: path, option: 'axes' },
      });
      assert.deepEqual(
        await samplesAt(path, { axes: 'receiver,source,frequency,sample' }),
        ringSamples(2),
      );
    }
  });

  it('lead from one message to the next option until they are read', async () => {
    const path = at('foreign.npz');
    const holdings =
      /"field" \(complex128 \[5, 5, 3, 2\]\), "incident" .*"truth" .*`variable` option/;
    await refuses(openDataset(path), 'ambiguous-file', holdings);
    const { kind, problem, arrays } = await describePath(path);
    assert.deepEqual([kind, arrays.length], ['unknown', 3]);
    assert.match(problem, holdings);
    const options = { variable: 'field,truth' };
    await refuses(openDataset(path, options), 'ambiguous-file', /`frequencies` option/);
    Object.assign(options, { frequencies: [1, 2, 4], axes: 'source,receiver,frequency,sample' });
    await refuses(openDataset(path, options), 'ambiguous-file', /y,x,sample.*`axes` option/);
    Object.assign(options, {
      axes: `${options.axes}/y,x,sample`,
      timeConvention: 'exp(+iwt)',
      radius: 0.75,
    });
    const expected = ringSamples(2);
    for (const { measurement } of expected)
      Object.assign(measurement, {
        prepared: { timeConvention: 'exp(+iwt)' },
        stated: ['timeConvention'],
      });
    assert.deepEqual(await samplesAt(path, options), expected);
  });

  it('may come as one file for each array', async () => {
    const options = { frequencies: [1, 2, 4], radius: 0.75 };
    assert.deepEqual(await samplesAt([at('truth.npy'), at('data.npy')], options), ringSamples(2));
  });

  it('include our own files once h5py has changed them', async () => {
    assert.deepEqual(await samplesAt(at('edited.h5')), ringSamples(2, { radius: 2 }));
  });

  it('are refused with the cause', async () => {
    const clean = at('same', 'plain.npz');
    const cases = [
      [at('nan.npz'), {}, 'not-finite', /sample 1 .*"data".*NaN.*\[2, 3, 4, 0\]/],
      [at('counts.npz'), {}, 'bad-shape', / 2 samples/],
      [at('radius-r.npz'), {}, 'ambiguous-file', /"R".*`radius`/],
      [at('newer.h5'), {}, 'newer-format', /version 99.*Upgrade/],
      [at('hollow.h5'), {}, 'corrupt-file', / 153600000000 /],
      [clean, { variable: 'field' }, 'not-found', /"field".*"data"/],
      [clean, { frequencies: [1, 2] }, 'bad-shape', /at 2 frequencies/],
      [clean, { axes: 'source,colour' }, 'bad-option', /"colour"/],
      [clean, { timeConvention: 'backwards' }, 'bad-option', { option: 'timeConvention' }],
    ];
    for (const [path, options, code, message] of cases)
      await refuses(samplesAt(path, options), code, message);
  });

  it('are read right or refused when a compressed file is damaged', async () => {
    await checkDamage(fs.readFileSync(at('same', 'compressed.npz')), samplesIn);
    // Level 5 marks no end, so a cut between variables passes for a file with fewer.
    await checkDamage(fs.readFileSync(at('same', 'v7.mat')), samplesIn, { marksEnd: false });
    await checkDamage(fs.readFileSync(at('same', 'struct.mat')), samplesIn, {
      checked: 0,
      marksEnd: false,
    });
  });

  it('are read despite damage to HDF5 strings that we do not need', async () => {
    const bytes = fs.readFileSync(at('note.h5'));
    const heap = bytes.indexOf('GCOL');
    assert.deepEqual(await samplesIn(bytes.fill(0, heap + 16, heap + 32)), ringSamples(2));
  });

  it('are refused when HDF5 is cut short, and leave the library working', async () => {
    const bytes = fs.readFileSync(at('same', 'gzip.h5'));
    for (const length of [9, 100, bytes.length >> 1, bytes.length - 1]) {
      await refuses(samplesIn(bytes.subarray(0, length)), 'corrupt-file', /truncated/);
    }
    const [first, second] = await Promise.all([readDataset(bytes), readDataset(bytes)]);
    first.close();
    assert.deepEqual(await drain(second), ringSamples(2));
  });
});

describe('files that MATLAB wrote', () => {
  it('read as SciPy and h5py read them', async function () {
    const paths = filesIn(referenceFile(this, 'matlab'));
    const dumps = JSON.parse(python(this, 'dump.py', paths));
    let arrays = 0;
    for (const path of paths) arrays += await compareWithDump(path, dumps[path]);
    assert.ok(arrays >= 40, `only ${arrays} arrays were compared`);
  });
});

describe('files that we write', () => {
  const at = scratchFolder();
  before(async () => {
    for (const format of FORMATS) {
      fs.writeFileSync(
        at(`ring.${format}`),
        await encodeDataset(ringSamples(2, { radius: Infinity }), { format }),
      );
      fs.writeFileSync(at(`rig.${format}`), await encodeDataset([rigSample()], { format }));
      fs.writeFileSync(
        at(`result.${format}`),
        await encodeReconstruction(rigSample().medium, { format }),
      );
    }
  });

  it('open in NumPy, h5py and SciPy with the same values', async function () {
    const dumps = JSON.parse(python(this, 'dump.py', filesIn(at())));
    for (const [path, dumped] of Object.entries(dumps)) await compareWithDump(path, dumped);
    const written = ringSamples(2).flatMap(({ measurement }) => [...measurement.data]);
    for (const format of FORMATS) {
      const { data, eta } = dumps[at(`ring.${format}`)];
      assert.deepEqual(
        [data.type, data.shape, eta.type, eta.shape],
        ['complex64', [2, 3, 5, 5], 'float32', [2, 6, 6]],
      );
      assert.deepEqual(data.values.map(Number), written);
    }
  });

  it('open in Octave with the same values, and come back from it', async function () {
    const printed = octave(
      this,
      at(),
      `load ring.mat; value = data(2, 3, 1, 4); plain = load('result.h5');
       printf('%.9g ', real(value), imag(value), eta(2, 1, 3), radius == Inf, plain.eta(3, 2));
       data = double(data);
       for format = {'-v6', '-v7', '-hdf5'}
         save(format{1}, ['octave' format{1}], 'data', 'eta', 'frequencies', 'radius');
       end`,
    );
    const samples = ringSamples(2, { radius: Infinity });
    const { measurement, medium } = samples[1];
    const expected = [
      ...measurement.data.subarray(106, 108),
      medium.eta[2],
      1,
      rigSample().medium.eta[6],
    ];
    assert.deepEqual(printed.trim().split(' ').map(Number), expected);
    for (const format of ['v6', 'v7', 'hdf5'])
      assert.deepEqual(await samplesAt(at(`octave-${format}`)), samples, format);
  });
});

describe('an array whose sample axis varies fastest', () => {
  it('is read in random order at about the cost of one pass, given scratch space', () => {
    const [count, width] = [300, 50];
    let reads = 0;
    const array = {
      name: 'data',
      shape: [count, width],
      columnMajor: true,
      grain: () => 20,
      read({ start, count: length }) {
        reads++;
        const values = new Float32Array(length * width);
        for (let i = 0; i < length; i++) values[i] = values[values.length - length + i] = start + i;
        return values;
      },
    };
    const createScratch = (size) => memoryStore('scratch', new Uint8Array(size));
    const reader = sampleReader({ name: 'file', createScratch }, array, ['sample', 'x'], ['x']);
    for (let step = 0; step < count; step++) {
      const values = reader.read((step * 77) % count);
      assert.deepEqual([values[0], values.at(-1)], Array(2).fill((step * 77) % count));
    }
    assert.ok(reads <= 8 + count / 20, `${reads} reads`);
  });
});

describe('ordinary files of the reference data', () => {
  it('give the values of the clean file, or those that h5py reads', async function () {
    const read = (name) => samplesAt(referenceFile(this, `files/${name}`));
    const clean = await read('dangling-link.h5');
    assert.deepEqual(await read('netcdf.nc'), clean);
    const paths = ['text', 'record'].map((way) => referenceFile(this, `files/radius-${way}.h5`));
    for (const [path, { data }] of Object.entries(JSON.parse(python(this, 'dump.py', paths)))) {
      const measurements = (await samplesAt(path)).map(({ measurement }) => measurement);
      const values = measurements.flatMap((measurement) => [...measurement.data]);
      assert.deepEqual([measurements[0].radius, values], [0.75, data.values.map(Number)], path);
    }
    for (const [index, { medium }] of (await read('packed.nc')).entries()) {
      // The file packs η in steps of 2e-5.
      assert.ok(
        medium.eta.every((value, i) => Math.abs(value - clean[index].medium.eta[i]) <= 2e-5),
      );
    }
    const [{ measurement }] = await read('sparse-mask.mat');
    assert.deepEqual(new Set(measurement.measured), new Set([0, 1]));
  });
});
