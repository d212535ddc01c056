import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { ringRig } from '../../src/forward/rig.js';
import { memoryStore } from '../../src/io/bytes/source.js';
import { openCatalog } from '../../src/io/formats/open.js';
import { describePath, openDataset, openMedia } from '../../src/node/files/index.js';
import { drain, filesIn, python, refuses, rigSample, ringSamples } from './support.js';
import { samplesAt, scratchFolder, warningLog } from './support.js';

describe('netCDF-4 from xarray and netCDF4', () => {
  const at = scratchFolder();
  before(function () {
    python(this, 'netcdf.py', [at()]);
  });

  it('gives the same samples however it is packed, and its axes are ordered', async () => {
    const paths = filesIn(at('same'));
    assert.equal(paths.length, 9);
    for (const path of paths) assert.deepEqual(await samplesAt(path), ringSamples(2), path);
    const [{ eta }] = await drain(openMedia(at('unsigned.nc')));
    assert.deepEqual([...eta], [0, 0.25, 32, 63.75]);
  });

  it('lists its variables, and not its bare dimensions', async () => {
    const { arrays, others } = await describePath(at('same/placeholders.nc'));
    const names = arrays.map(({ name }) => name);
    assert.deepEqual([names, others], [['data_imag', 'data_real', 'eta', 'freq', 'radius'], []]);
  });

  it('holds a rig, with fill values for the pairs that were not measured', async () => {
    const expected = rigSample();
    const { data, measured } = expected.measurement;
    data.forEach((value, i) => (data[i] = value * measured[(i >> 1) % measured.length]));
    for (const kind of ['NETCDF4', 'NETCDF4_CLASSIC']) {
      assert.deepEqual(await samplesAt(at(`rig-${kind}.nc`)), [expected], kind);
    }
  });

  it('gets a warning for a unit that is not applied', async () => {
    const { codes, messages, onWarning } = warningLog();
    await samplesAt(at('units.nc'), { onWarning });
    assert.deepEqual(codes, ['unused-setting']);
    assert.match(messages[0], /"GHz".*"frequency"/);
  });

  it('never gives the fill of unwritten samples as values', async () => {
    const { codes, messages, onWarning } = warningLog();
    await refuses(samplesAt(at('unfinished.nc'), { onWarning }), 'not-finite', /sample 2/);
    assert.deepEqual(codes, ['blank-samples']);
    assert.match(messages[0], /2 and 3 .*missing/);
  });

  it('masks and unpacks every type as netCDF4 does', async function () {
    const expected = JSON.parse(python(this, 'netcdf-masks.py', [at('masks.nc')]));
    const { arrays, close } = await openCatalog(
      memoryStore('masks.nc', readFileSync(at('masks.nc'))),
    );
    const found = arrays.map(({ name, read }) => [
      name,
      Array.from(read(), (value) => (Number.isNaN(value) ? null : value)),
    ]);
    close();
    assert.deepEqual(Object.fromEntries(found), expected);
  });

  it('gives a ring with a masked pair as a rig that lacks it', async () => {
    const { codes, onWarning } = warningLog();
    const samples = await samplesAt(at('masked.nc'), { onWarning });
    const measured = new Uint8Array(25).fill(1).fill(0, 16, 17);
    const expected = ringSamples(2).map(({ measurement: { frequencies, data, ...ring } }) => ({
      measurement: {
        frequencies,
        rig: ringRig(ring),
        measured,
        data: data.map((value, i) => value * measured[(i >> 1) % 25]),
      },
    }));
    assert.deepEqual([samples, codes], [expected, ['missing-pairs']]);
  });

  it('is told apart from the classic format', async () => {
    await refuses(openDataset(at('classic.nc')), 'unsupported', /netCDF-4.*nccopy/);
  });
});
