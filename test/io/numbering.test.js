// Samples, slices and empty measurements go by their numbers.
import assert from 'node:assert/strict';
import { zipSync } from 'fflate';
import { inNumberOrder } from '../../src/cli/numbered.js';
import { encodeNpy } from '../../src/io/write/npz.js';
import { samplesIn, warningLog } from './support.js';

const RIG = {
  sources: { kind: 'plane', count: 3 },
  receivers: { kind: 'sinogram', count: 4, pitch: 0.25, distance: 0 },
  wavelength: 1,
  background: { index: 1.3 },
  domain: { side: 1, unit: 'um' },
};

/** Real values, each of which fills a line of four pixels. */
const lines = (values, shape = [values.length, 4]) =>
  encodeNpy(
    'complex64',
    shape,
    values.flatMap((value) => Array(4).fill([value, 0]).flat()),
  );
const sinogram = (name, value) => ({ name, bytes: lines([value, value, value]) });
const family = (pattern, numbers, valueOf = (number) => number + 1) => ({
  pattern,
  files: numbers.map((number) => sinogram(pattern.replace(/\{\w+\}/, number), valueOf(number))),
});
const npz = (name, arrays) => ({
  name,
  bytes: zipSync(
    Object.fromEntries(Object.entries(arrays).map(([key, bytes]) => [`${key}.npy`, bytes])),
  ),
});

/** For each sample, the first pixel at each angle. */
async function firstPixels(input, options) {
  const samples = await samplesIn(input, { rig: RIG, onWarning: assert.fail, ...options });
  return samples.map(({ measurement: { data } }) => [data[0], data[8], data[16]]);
}
const valuesIn = async (...given) => (await firstPixels(...given)).map(([value]) => value);
const refusedFor = (reading, key, numbers) =>
  assert.rejects(reading, ({ code, details }) => {
    assert.deepEqual([code, details[key]], ['bad-shape', numbers]);
    return true;
  });

describe('numbered slices', () => {
  it('may have any even step', async () => {
    assert.deepEqual(await valuesIn(family('z{slice}.npy', [10, 0, 5])), [1, 6, 11]);
  });

  it('are refused with a gap, in a pattern of files or of arrays, or listed beside a pitch', async () => {
    await refusedFor(valuesIn(family('z{slice}.npy', [0, 1, 3, 4])), 'after', [1]);
    await refusedFor(valuesIn(family('z{slice}.npy', [0, 2, 5])), 'after', [2]);
    const { files } = family('z{slice}', [0, 1, 3]);
    const file = npz('all.npz', Object.fromEntries(files.map(({ name, bytes }) => [name, bytes])));
    await refusedFor(valuesIn(file, { variable: 'z{slice}' }), 'after', [1]);
    await refusedFor(valuesIn(files, { rig: { ...RIG, slicePitch: 1 } }), 'after', [1]);
  });

  it('are separate samples under {sample}, where a gap gets a warning', async () => {
    const { codes: said, onWarning } = warningLog();
    assert.deepEqual(await valuesIn(family('z{sample}.npy', [0, 1, 3]), { onWarning }), [1, 2, 4]);
    assert.deepEqual(said, ['missing-samples']);
  });
});

describe('numbered empty measurements', () => {
  const data = family('d{sample}.npy', [1, 2], (number) => 6 * number ** 2);
  const empties = (numbers) => ({ empty: family('e{sample}.npy', numbers) });

  it('go with the data of their number, in a pattern or listed', async () => {
    assert.deepEqual(await valuesIn(data, empties([0, 1, 2])), [3, 8]);
    assert.deepEqual(await valuesIn(data.files.toReversed(), empties([1, 2])), [8, 3]);
  });

  it('are refused if one is lacking', async () => {
    await refusedFor(valuesIn(data, empties([0, 1])), 'lacking', [2]);
    await refusedFor(valuesIn(data.files, empties([2, 3])), 'lacking', [1]);
    await refusedFor(valuesIn(data, empties([1])), 'lacking', [2]);
  });
});

describe('an empty measurement in an array of its own', () => {
  const views = {
    'views/0/wave': lines([2, 4]),
    'views/10/wave': lines([8, 16]),
    'views/5/wave': lines([4, 8]),
  };
  const stack = { variable: 'views/{angle}/wave', axes: 'slice,pixel' };
  const expected = [
    [1, 2, 4],
    [0.5, 1, 2],
  ];

  it("is in the data's file, or in the empty one, and one frame serves every angle", async () => {
    const reference = { 'reference/wave': lines([2, 8]) };
    const emptyVariable = 'reference/wave';
    for (const [arrays, options] of [
      [reference, { emptyVariable }],
      [{}, { emptyVariable, empty: npz('e.npz', { ...reference, other: lines([1, 1]) }) }],
      [{}, { empty: { name: 'e.npy', bytes: lines([2, 8]) } }],
    ])
      assert.deepEqual(
        await firstPixels(npz('d.npz', { ...views, ...arrays }), { ...stack, ...options }),
        expected,
      );
  });

  it('is that of each file, and is not taken for the data', async () => {
    const files = [2, 4].map((value, i) =>
      npz(`s${i}.npz`, { field: lines([8, 8, 8]), flat: lines([value], [4]) }),
    );
    for (const input of [files, { pattern: 's{sample}.npz', files }])
      assert.deepEqual(await valuesIn(input, { emptyVariable: 'flat' }), [4, 2]);
  });

  it('must be there, and must not be the data', async () => {
    const file = npz('d.npz', views);
    await assert.rejects(
      valuesIn(file, { ...stack, emptyVariable: 'none' }),
      ({ code, details }) => {
        assert.deepEqual([code, details.option], ['not-found', 'emptyVariable']);
        return true;
      },
    );
    await assert.rejects(valuesIn(file, { ...stack, empty: file }), {
      details: { option: 'empty' },
    });
  });
});

describe('files that a shell lists', () => {
  const ordered = (line, isVolume) =>
    inNumberOrder({ warn() {} }, line.split(' '), isVolume && 'slices').join(' ');

  it('are put in the order of their numbers', () => {
    for (const [listed, expected] of [
      ['s10.npy s11.npy s9.npy', 's9.npy s10.npy s11.npy'],
      ['s10.npy s1.npy s2.npy', 's1.npy s2.npy s10.npy'],
      ['a-10.h5 a-9.h5 b10.h5 b9.h5', 'a-9.h5 a-10.h5 b9.h5 b10.h5'],
      ['z-0.5.npy z-1.npy z0.npy', 'z-1.npy z-0.5.npy z0.npy'],
    ])
      assert.equal(ordered(listed), expected);
  });

  it("keep an order that is the user's own", () => {
    for (const line of ['s3.npy s2.npy s10.npy', 'b.npy a.npy']) assert.equal(ordered(line), line);
  });

  it('must have no gap if they are slices', () => {
    const refusal = { code: 'bad-shape', details: { after: [2] } };
    assert.throws(() => ordered('slice1.npy slice2.npy slice4.npy'), refusal);
    assert.throws(() => ordered('s1.npy s2.npy s4.npy', true), refusal);
  });
});
