// Answers of one file that differ in their maps, their further results or their grids.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { mock } from 'node:test';
import fc from 'fast-check';
import { unzipSync } from 'fflate';
import { describeFile, encodeReconstruction, encodeVolume } from '../../src/io/index.js';
import { openAnswers } from '../../src/node/files/open.js';
import { createReconstructionWriter, openMedia } from '../../src/node/index.js';
import { drain, FORMATS, mediaIn, ramp, scratchFolder } from './support.js';
import { STORED_ANSWERS } from './uneven-answers.js';

const answers = fc
  .record({
    size: fc.constantFrom(2, 3, 3, 3),
    side: fc.constantFrom(0.25, 0.25, 0.5),
    material: fc.constantFrom('contrast', 'contrast', 'absorbing', 'acoustic', 'dielectric'),
    bar: fc.constantFrom('none', 'zero', 'some'),
    frequencies: fc.constantFrom(0, 1, 2, 3),
    pitch: fc.constantFrom(0, 0.5, 0.75),
    start: fc.nat(100),
  })
  .map(({ size, side, material, bar, frequencies, pitch, start }) => {
    const map = (offset) => ramp(size ** 2, start + offset);
    const maps = {
      absorbing: { etaImag: map(1) },
      acoustic: { density: map(2) },
      dielectric: { relaxation: map(3), referenceFrequency: 1e9 + start },
    };
    return {
      medium: { size, eta: map(0), ...maps[material], domain: { side, unit: 'm' } },
      extra: {
        ...(bar !== 'none' && { error_bar: map(4).map((value) => (bar === 'zero' ? 0 : value)) }),
        ...(frequencies && { misfit: ramp(frequencies, start) }),
      },
      constants: pitch ? { slice_pitch: pitch } : {},
    };
  });
const series = fc.array(answers, { minLength: 2, maxLength: 5 });

/** Appends those of `list` that the file lacks, up to `end`. */
async function write(path, list, end = list.length) {
  const writer = await createReconstructionWriter(path, { count: list.length, resume: true });
  try {
    for (const { medium, extra, constants } of list.slice(writer.written, end))
      writer.append(medium, { ...extra, ...constants });
    if (end === list.length) await writer.finish();
  } finally {
    await writer.suspend();
  }
}

const answersAt = (...paths) => drain(openAnswers(paths, { onWarning: assert.fail }));

describe('answers that differ', () => {
  const at = scratchFolder(afterEach);
  const skipSyncs = () =>
    ['fsyncSync', 'fdatasyncSync'].forEach((n) => mock.method(fs, n, () => {}));
  beforeEach(skipSyncs);
  afterEach(() => mock.reset());

  for (const format of FORMATS) {
    it(`come back from .${format} as they were: whole, resumed, in parts and from memory`, async () => {
      const [whole, resumed, head, tail] = [...'abcd'].map((name) => at(`${name}.${format}`));
      const property = fc.asyncProperty(series, fc.nat(), async (list, draw) => {
        const cut = 1 + (draw % (list.length - 1));
        const media = list.map(({ medium }) => medium);
        await write(whole, list);
        assert.deepEqual(await answersAt(whole), list);
        assert.deepEqual(await drain(openMedia(whole)), media);

        await write(resumed, list, cut);
        await write(resumed, list);
        assert.deepEqual(fs.readFileSync(resumed), fs.readFileSync(whole));

        await write(head, list.slice(0, cut));
        await write(tail, list.slice(cut));
        assert.deepEqual(await answersAt(head, tail), list);

        const named = (name) => [name, list.map(({ extra }) => extra[name])];
        const extra = Object.fromEntries(['error_bar', 'misfit'].map(named));
        fs.writeFileSync(whole, await encodeReconstruction(media, { format, extra }));
        assert.deepEqual(
          await answersAt(whole),
          list.map((answer) => ({ ...answer, constants: {} })),
        );
      });
      await fc.assert(property, { seed: 35, numRuns: 12 });
    });
  }

  it('are still read from files of format 4, and resumed from a journal of version 3', async () => {
    for (const format of FORMATS)
      assert.deepEqual(await answersAt(`test/fixtures/answers-4/uneven.${format}`), STORED_ANSWERS);
    fs.cpSync('test/fixtures/journal-3', at('a.h5.partial'), { recursive: true });
    // Only the third can come from this list.
    await write(at('a.h5'), Array(3).fill(STORED_ANSWERS[2]));
    assert.deepEqual(await answersAt(at('a.h5')), STORED_ANSWERS);
  });

  it('hold NaN, and not zero, where a sample has no error bar', async () => {
    const medium = { size: 2, eta: ramp(4) };
    const extra = { error_bar: [undefined, ramp(4, 8)] };
    const bytes = await encodeReconstruction([medium, medium], { format: 'npz', extra });
    const stored = new Float32Array(unzipSync(bytes)['error_bar.npy'].slice(-32).buffer);
    assert.deepEqual([...stored], [NaN, NaN, NaN, NaN, ...ramp(4, 8)]);
    assert.deepEqual(await mediaIn(bytes), [medium, medium]);
    assert.equal((await describeFile(bytes)).count, 2);
  });

  it('form a volume on the finest of their grids, if they have one domain', () => {
    const fine = { size: 3, eta: ramp(9) };
    const coarse = { size: 2, eta: Float32Array.of(0, 2, 4, 6) };
    const values = new Float32Array(encodeVolume([coarse, fine]).slice(-72).buffer);
    assert.deepEqual([...values], [0, 1, 2, 2, 3, 4, 4, 5, 6, ...fine.eta]);
    assert.throws(() => encodeVolume([fine, { ...fine, domain: { side: 2 } }]), {
      code: 'bad-shape',
      details: { sample: 1 },
    });
  });

  it('are refused only for their unit of length', async () => {
    const medium = { size: 2, eta: ramp(4) };
    await assert.rejects(
      encodeReconstruction([medium, { ...medium, domain: { side: 1, unit: 'm' } }]),
      { code: 'bad-shape', details: { sample: 1, array: 'length_unit' } },
    );
  });

  it('resume to the same bytes wherever a widening of their file is cut short', async () => {
    const list = fc.sample(answers, { seed: 3, numRuns: 3 });
    await write(at('whole.h5'), list);
    let step = 0;
    for (let stopped = true; stopped; step++) {
      let calls = 0;
      for (const name of ['writeSync', 'renameSync', 'ftruncateSync', 'rmSync']) {
        const real = fs[name];
        mock.method(fs, name, (...args) => {
          if (calls++ < step) return real(...args);
          throw Object.assign(new Error('EIO'), { code: 'EIO', syscall: name });
        });
      }
      stopped = await write(at('cut.h5'), list).then(() => false, Boolean);
      mock.reset();
      skipSyncs();
      await write(at('cut.h5'), list);
      assert.deepEqual(fs.readFileSync(at('cut.h5')), fs.readFileSync(at('whole.h5')), `${step}`);
      assert.deepEqual(fs.readdirSync(at()), ['cut.h5', 'whole.h5']);
    }
    assert.ok(step > 30);
  });
});
