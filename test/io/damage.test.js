import { zipSync } from 'fflate';
import { bytesOf, latin1 } from '../../src/io/bytes/pack.js';
import { describeFile, encodeDataset, readDataset, readMedia } from '../../src/io/index.js';
import { checkDamage } from './damage.js';
import {
  FORMATS,
  mediaIn,
  npyBytes,
  ramp,
  refuses,
  rigSample,
  ringSample,
  samplesIn,
} from './support.js';

describe('a damaged file gives the right answer or a named error', () => {
  for (const format of FORMATS) {
    it(`as our .${format}`, async () => {
      for (const sample of [ringSample(0, { size: 2, angles: 2 }), rigSample()]) {
        const bytes = await encodeDataset([sample], { format });
        const firstValues = Buffer.from(bytes).indexOf(bytesOf(sample.medium.eta));
        const checked = { npz: bytes.length, h5: firstValues - 3, mat: 0 }[format];
        await checkDamage(bytes, samplesIn, { checked });
      }
    });
  }

  it('as .npy', () => checkDamage(npyBytes('<f4', [2, 3, 3], ramp(18)), mediaIn, { checked: 0 }));
});

describe('a header is checked before memory is allocated', () => {
  const frequencies = [1];

  it('when it claims more than the file holds', async () => {
    await refuses(
      readMedia(npyBytes('<f8', [1e6, 4000, 4000])),
      'corrupt-file',
      / 128000000000000 /,
    );
    const archive = zipSync({ 'data.npy': npyBytes('<c8', [1e5, 80, 80]) });
    await refuses(readDataset(archive, { frequencies }), 'corrupt-file', / 5120000000 /);
    const view = new DataView(archive.buffer);
    view.setUint32(view.getUint32(archive.length - 6, true) + 24, 4e9, true);
    await refuses(readDataset(archive, { frequencies }), 'corrupt-file', / 4000000000 /);
  });

  it('when it claims more than a limit', async () => {
    const side = 4097;
    const wide = npyBytes('|u1', [side, side], new Uint8Array(side ** 2));
    await refuses(readMedia(wide), 'too-large', { claimed: side, limit: 4096 });
    const many = npyBytes('|u1', [10_000_001, 2, 2], new Uint8Array(40_000_004));
    await refuses(readMedia(many), 'too-large', { claimed: 10_000_001, limit: 1e7 });
  });

  it('when its version is newer', async () => {
    await refuses(readMedia(npyBytes('<f4', [2, 2], ramp(4), 4)), 'newer-format', /Upgrade/);
    const stamp = npyBytes('<i4', [1], Int32Array.of(99));
    await refuses(
      describeFile(zipSync({ 'equiscatter_format_version.npy': stamp })),
      'newer-format',
      /version 99.*Upgrade/,
    );
  });
});

describe('a file of another kind', () => {
  it('is named, with what to do', async () => {
    const cases = [
      ['\x1f\x8b\x08\0', /gzip/],
      ['\xff\xd8\xff\xe0', /JPEG.*PNG/],
      ['# Created by Octave 7\n1 2\n3 4\n', /save -v7/],
      ['\x10\0\0\0\0\0\0\0{"__metadata__"', /model/],
      ['Dear colleague,\n', /HDF5, .npy, .npz/],
      ['\x01\x02\x03', /HDF5, .npy, .npz/],
    ];
    for (const [text, message] of cases)
      await refuses(readDataset(latin1(text)), 'unsupported', message);
    await refuses(
      readMedia(zipSync({ 'xl/workbook.xml': new Uint8Array(1) })),
      'unsupported',
      /CSV/,
    );
    await refuses(
      readDataset({ name: 'a.h5', bytes: new Uint8Array(0) }),
      'corrupt-file',
      /a.h5 .*empty/,
    );
    await refuses(readDataset('a.h5'), 'bad-option', /equiscatter\/node/);
  });
});
