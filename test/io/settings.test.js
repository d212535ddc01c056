// A setting that a file holds is read, or the message names it. It never becomes a default.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { parse } from 'node:path';
import { encodeDataset } from '../../src/io/index.js';
import { describePath, openDataset, openMedia } from '../../src/node/files/index.js';
import { drain, filesIn, octave, python, refuses, rigSample } from './support.js';
import { ringSamples, samplesAt, scratchFolder, warningLog } from './support.js';

const SAMPLES = { ring: ringSamples(2), rig: [rigSample()] };
const AXES = { axes: 'sample,frequency,source,receiver/sample,y,x' };

describe('a setting', () => {
  const at = scratchFolder();
  before(function () {
    python(this, 'settings.py', [at()]);
  });

  it('is read from a text, a record, a sparse matrix or a link within the file', async () => {
    const paths = filesIn(at('read'));
    assert.equal(paths.length, 121);
    for (const path of paths) {
      const [samples] = parse(path).name.split('-');
      assert.deepEqual(await samplesAt(path, AXES), SAMPLES[samples], path);
    }
  });

  it('is named if it is in another file, a cell, a pickle, a group or words', async () => {
    const paths = filesIn(at('refused'));
    assert.equal(paths.length, 143);
    for (const path of paths) {
      const [, name] = parse(path).name.split('-');
      const message = new RegExp(`: "(params/)?${name}" `);
      await assert.rejects(samplesAt(path, AXES), { name: 'InputError', message }, path);
    }
  });

  it('is not dropped from media, nor are linked data taken for none', async () => {
    const link = /\/it .*other\.h5/;
    await refuses(openMedia(at('refused/rig-eta_imag-linked.h5')), 'unsupported', link);
    await refuses(openMedia(at('refused/ring-eta-linked.h5')), 'unsupported', link);
    await refuses(describePath(at('refused/ring-data-linked.h5')), 'unsupported', link);
  });

  it('may be unreadable if an option replaces it', async () => {
    const path = at('refused/ring-radius-linked.h5');
    assert.deepEqual(await samplesAt(path, { radius: 0.75 }), SAMPLES.ring);
  });

  it('gets a warning if it is not used, or could be inside what we cannot read', async () => {
    const paths = filesIn(at('warned'));
    assert.equal(paths.length, 9);
    for (const path of paths) {
      const { codes, messages, onWarning } = warningLog();
      await samplesAt(path, { onWarning });
      assert.deepEqual(codes, ['unused-setting'], path);
      assert.match(messages[0].slice(path.length), new RegExp(`\\b${parse(path).name}("| \\()`));
    }
  });
});

describe('what Octave saves', () => {
  const at = scratchFolder();
  const formats = ['v7', 'hdf5'];
  before(async function () {
    fs.writeFileSync(at('rig.mat'), await encodeDataset(SAMPLES.rig, { format: 'mat' }));
    octave(
      this,
      at(),
      `function keep(name, variables)
         for format = {'-v7', '-hdf5', '-text'}
           save(format{1}, [name format{1}], '-struct', 'variables');
         end
       end
       rig = load('rig.mat'); rig.data = double(rig.data);
       rig.frequencies = 2e4:1e4:3.5e4; rig.measured = sparse(rig.measured > 0); rig.speed = '1500';
       rig.notes = {}; rig.nested.value = 1:3;
       keep('rig', rig);
       keep('inside', struct('run', rig));
       keep('unit', setfield(rig, 'length_unit', 'in'));
       keep('cell', setfield(rig, 'speed', {1500}));
       keep('empty', setfield(rig, 'domain_side', []));
       keep('media', struct('eta', sparse([0 1+2i; 3 0]), 'x', 1:2:3, 'y', -1:2:1));`,
    );
  });

  it('has its texts, ranges and sparse matrices read', async () => {
    for (const format of formats) {
      assert.deepEqual(await samplesAt(at(`rig-${format}`), AXES), SAMPLES.rig, format);
      assert.deepEqual(await samplesAt(at(`inside-${format}`), AXES), SAMPLES.rig, format);
      const [{ eta, etaImag, domain }] = await drain(openMedia(at(`media-${format}`)));
      assert.deepEqual([...eta, ...etaImag], [0, 1, 3, 0, 0, 2, 0, 0]);
      assert.deepEqual(domain, { side: 2, centre: [2, 0] });
    }
  });

  it('is refused with the cause', async () => {
    for (const format of formats) {
      await refuses(openDataset(at(`unit-${format}`)), 'bad-value', /"m".*"in"/);
      await refuses(openDataset(at(`cell-${format}`)), 'unsupported', /"speed" \(cell\)/);
      await assert.rejects(openDataset(at(`empty-${format}`)), /: "domain_side" /);
    }
    await refuses(openDataset(at('rig-text')), 'unsupported', /Octave.*-v7/);
  });
});
