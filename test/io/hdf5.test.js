// The HDF5 library's filters, and the bounds on its time and memory.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { openMedia } from '../../src/node/files/index.js';
import { checkDamage } from './damage.js';
import { drain, mediaIn, python, refuses, ringSamples, samplesAt } from './support.js';
import { samplesIn, scratchFolder, warningLog } from './support.js';

describe('HDF5', () => {
  const at = scratchFolder();
  const mediaAt = (name) => drain(openMedia(at(name)));
  before(function () {
    python(this, 'hdf5.py', [at()]);
  });

  it('is read with LZF, and in chunks of one value', async () => {
    for (const name of ['lzf-plain.h5', 'lzf-checked.h5', 'tiny-chunks.h5']) {
      assert.deepEqual(await mediaAt(name), await mediaAt('eta.npy'), name);
    }
    await refuses(mediaAt('plugin.h5'), 'unsupported', /plugin 32001.*h5repack/);
  });

  it('gives a named error, or values, when it is damaged', async () => {
    await checkDamage(fs.readFileSync(at('lzf-plain.h5')), mediaIn, { checked: 0 });
  });

  it('is refused from its header if a chunk is too large', async () => {
    await refuses(openMedia(at('large-chunk.h5')), 'too-large', {
      claimed: 2 ** 30,
      limit: 2 ** 28,
    });
  });

  it('is stopped when a chunk expands far beyond its size', async () => {
    await refuses(mediaAt('swollen-chunk.h5'), 'corrupt-file', /memory/);
  });

  it('is stopped when damage makes the library loop, and other files still read', async () => {
    const intact = await openMedia(at('lzf-plain.h5'));
    const bytes = fs.readFileSync(at('unit.h5'));
    // An object of no length in the heap of strings is never stepped over.
    const heap = bytes.indexOf('GCOL');
    await refuses(samplesIn(bytes.fill(0, heap + 16, heap + 32)), 'corrupt-file', /circles/);
    assert.deepEqual(await drain(intact), await mediaAt('eta.npy'));
    assert.deepEqual(await samplesAt(at('unit.h5')), ringSamples(2));
  });

  it('gets one warning if most of its chunks were never written', async () => {
    const { codes, messages, onWarning } = warningLog();
    const samples = await samplesAt(at('unfinished.h5'), { onWarning });
    assert.deepEqual(samples[1].measurement.data, ringSamples(2)[1].measurement.data);
    assert.deepEqual(codes, ['blank-samples']);
    assert.match(messages[0], /2 to 999/);
  });
});
