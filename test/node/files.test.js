import assert from 'node:assert/strict';
import fs from 'node:fs';
import { mock } from 'node:test';
import { zipSync } from 'fflate';
import { encodeDataset } from '../../src/io/index.js';
import {
  createDatasetWriter,
  createReconstructionWriter,
  describePath,
} from '../../src/node/files/index.js';
import { openDataset, openMedia, writeFileAtomic } from '../../src/node/files/index.js';
import { loadJournal, loadNotes, saveJournal } from '../../src/node/files/journal.js';
import { answerOutput } from '../../src/node/files/writers.js';
import {
  drain,
  FORMATS,
  npyBytes,
  refuses,
  ringSample,
  ringSamples,
  scratchFolder,
  warningLog,
} from '../io/support.js';

const samples = ringSamples(3, { size: 6, angles: 6, radius: 0.5 });
const provenance = { seed: 1 };
const CHANGING_CALLS = [
  'writeSync',
  'renameSync',
  'ftruncateSync',
  'truncateSync',
  'rmSync',
  'rmdirSync',
];

async function write(path, options) {
  const writer = await createDatasetWriter(path, {
    count: 3,
    provenance,
    onWarning() {},
    ...options,
  });
  const resumedAt = writer.written;
  try {
    while (writer.written < 3) writer.append(samples[writer.written]);
    await writer.finish();
  } finally {
    await writer.suspend();
  }
  return resumedAt;
}

/** From the call numbered `first` on, the named calls of the file system throw `code`. */
function failFrom(first, code, names) {
  let calls = 0;
  for (const name of names) {
    const real = fs[name];
    mock.method(fs, name, (...args) => {
      if (calls++ < first) return real(...args);
      throw Object.assign(new Error(code), { code, syscall: name });
    });
  }
}

/** Real syncs would take most of these tests' time, and matter only when the power fails. */
function skipSyncs() {
  for (const name of ['fsyncSync', 'fdatasyncSync']) mock.method(fs, name, () => {});
}

describe('files on disk', () => {
  const at = scratchFolder(afterEach);
  afterEach(() => mock.reset());

  for (const format of FORMATS) {
    it(`are streamed as the same .${format} bytes as are made in memory`, async () => {
      const path = at('new', `d.${format}`);
      await write(path);
      assert.deepEqual(
        new Uint8Array(fs.readFileSync(path)),
        await encodeDataset(samples, { format, provenance }),
      );
      assert.deepEqual(fs.readdirSync(at('new')), [`d.${format}`]);
      assert.deepEqual(await drain(openDataset(path)), samples);
    });
  }

  for (const name of [...FORMATS.map((format) => `d.${format}`), 'authors']) {
    it(`stay whole if writing ${name} stops at any step, and resume to the same bytes`, async () => {
      const authors = name === 'authors';
      const options = { resume: true, layout: authors ? 'authors' : undefined };
      const files = authors ? [at(name, 'eta.h5'), at(name, 'scatter.h5')] : [at(name)];
      await write(at(name), options);
      const complete = files.map((file) => fs.readFileSync(file));
      let [step, resumed] = [0, 0];
      // Most steps of a .mat file are one column of its transposition.
      for (
        let stopped = true;
        stopped;
        step += name === 'd.mat' && step > 15 && step < 255 ? 20 : 1
      ) {
        files.forEach((file) => fs.writeFileSync(file, 'earlier'));
        skipSyncs();
        failFrom(step, 'EIO', CHANGING_CALLS);
        stopped = await write(at(name), options).then(
          () => false,
          (error) => error.code === 'io-failure',
        );
        mock.reset();
        files.forEach((file, i) => {
          const bytes = fs.readFileSync(file);
          assert.ok(bytes.equals(complete[i]) || String(bytes) === 'earlier', `step ${step}`);
        });
        skipSyncs();
        if (await write(at(name), options)) resumed++;
        mock.reset();
        assert.deepEqual(
          files.map((file) => fs.readFileSync(file)),
          complete,
          `step ${step}`,
        );
        assert.deepEqual(fs.readdirSync(at()), [name]);
      }
      assert.ok(resumed > 10, `only ${resumed} of ${step} runs kept their work`);
    });
  }

  it('resume from a journal of version 1', async () => {
    fs.cpSync(
      new URL('../fixtures/datasets-1/unfinished.h5.partial', import.meta.url),
      at('d.h5.partial'),
      { recursive: true },
    );
    assert.equal(await write(at('d.h5'), { resume: true }), 2);
    assert.deepEqual(await drain(openDataset(at('d.h5'))), samples);
  });

  it('resume from a journal of version 2, with a note on each answer', async () => {
    const folder = at('r.npz.partial');
    fs.cpSync(new URL('../fixtures/journal-2', import.meta.url), folder, { recursive: true });
    // As a kill in the middle of a note leaves them.
    fs.appendFileSync(at('r.npz.partial', 'notes.jsonl'), '\n[2,{"mis');
    const writer = answerOutput(at('r.npz'), {
      count: 3,
      provenance,
      resume: true,
    });
    assert.equal(writer.written, 2);
    writer.append({ medium: samples[2].medium }, { misfit: [2], costly: true });
    assert.deepEqual(loadNotes(folder, 3), [
      { misfit: [0] },
      { misfit: [Infinity] },
      { misfit: [2], costly: true },
    ]);
    writer.finish();
    assert.deepEqual(
      (await drain(openMedia(at('r.npz')))).map(({ eta }) => eta),
      samples.map(({ medium }) => medium.eta),
    );
  });

  it('resume a volume from a journal of version 2, which recorded the default method', () => {
    const folder = at('v.nrrd.h5.partial');
    fs.cpSync(new URL('../fixtures/journal-2', import.meta.url), folder, { recursive: true });
    const journal = loadJournal(folder);
    saveJournal(folder, { ...journal, settings: { ...journal.settings, model: 'universal' } });
    const options = { count: 3, provenance: { ...provenance, firstSample: 3 }, resume: true };
    const writer = answerOutput(at('v.nrrd'), options, 'npz');
    assert.equal(writer.written, 2);
    writer.discard();
    assert.deepEqual(fs.readdirSync(at()), []);
  });

  it('resume only with the same settings and an intact journal', async () => {
    const writer = await createDatasetWriter(at('d.h5'), { count: 3, provenance });
    writer.append(samples[0]);
    await refuses(writer.finish(), 'bad-option', /1 .* 3/);
    await writer.suspend();
    const folder = fs.realpathSync(at('d.h5.partial'));
    const isRefused = (code, options, details) =>
      assert.rejects(write(at('d.h5'), { resume: true, ...options }), {
        code,
        details: { folder, ...details },
      });
    await isRefused('bad-option', { provenance: { seed: 2 } }, { setting: 'seed' });
    fs.truncateSync(at('d.h5.partial', 'staged-0'), 10);
    await isRefused('corrupt-file');
    fs.writeFileSync(at('d.h5.partial', 'journal.json'), '{"version": 99}');
    await isRefused('newer-format');
    fs.writeFileSync(at('d.h5.partial', 'journal.json'), '{"vers');
    await isRefused('corrupt-file');
    assert.equal(await write(at('d.h5')), 0);
  });

  it('belong to the later of two writers', async () => {
    const earlier = await createDatasetWriter(at('d.h5'), { count: 1 });
    earlier.append(ringSample(5));
    await write(at('d.h5'));
    await assert.rejects(earlier.finish(), { code: 'output-taken' });
    await earlier.discard();
    assert.deepEqual(await drain(openDataset(at('d.h5'))), samples);
  });

  it('report a full disk, and keep the earlier file and the work so far', async () => {
    const full = {
      name: 'EquiscatterError',
      code: 'disk-full',
      details: { path: at('d.h5') },
    };
    fs.writeFileSync(at('d.h5'), 'earlier');
    failFrom(5, 'ENOSPC', ['writeSync']);
    await assert.rejects(write(at('d.h5')), full);
    await assert.rejects(writeFileAtomic(at('d.h5'), 'later'), full);
    mock.reset();
    assert.equal(fs.readFileSync(at('d.h5'), 'utf8'), 'earlier');
    assert.deepEqual(fs.readdirSync(at()), ['d.h5', 'd.h5.partial']);
    assert.equal(await write(at('d.h5'), { resume: true }), 1);
    mock.method(fs, 'statfsSync', () => ({ bavail: 1, bsize: 512, blocks: 100 }));
    await assert.rejects(write(at('e.h5')), { code: 'disk-full' });
    assert.deepEqual(fs.readdirSync(at()), ['d.h5']);
  });

  it('are replaced through links, with their permissions', async () => {
    fs.writeFileSync(at('real'), 'earlier', { mode: 0o600 });
    fs.symlinkSync(at('real'), at('link'));
    await writeFileAtomic(at('link'), 'later');
    assert.equal(fs.readFileSync(at('real'), 'utf8'), 'later');
    assert.equal(fs.statSync(at('real')).mode & 0o777, 0o600);
  });

  it('are not replaced if they are read-only', async () => {
    fs.writeFileSync(at('d.h5'), 'earlier', { mode: 0o444 });
    const refusal = { code: 'bad-option', details: { path: at('d.h5') } };
    await assert.rejects(write(at('d.h5')), refusal);
    await assert.rejects(writeFileAtomic(at('d.h5'), 'later'), refusal);
    assert.equal(fs.readFileSync(at('d.h5'), 'utf8'), 'earlier');
  });

  it('set aside the work of every run that is not resumed', async () => {
    const { codes, onWarning } = warningLog();
    for (const seed of [1, 2, 3]) {
      const options = { count: 3, provenance: { seed }, onWarning };
      const writer = await createDatasetWriter(at('d.h5'), options);
      writer.append(samples[0]);
      await writer.suspend();
    }
    assert.deepEqual(codes, ['work-set-aside', 'work-set-aside']);
    const folders = ['d.h5.partial.old', 'd.h5.partial.old2', 'd.h5.partial'];
    assert.deepEqual(
      folders.map((name) => loadJournal(at(name)).settings.seed),
      [1, 2, 3],
    );
    fs.renameSync(at(folders[0]), at('e.h5.partial'));
    assert.equal(await write(at('e.h5'), { resume: true }), 1);
    assert.deepEqual(await drain(openDataset(at('e.h5'))), samples);
  });

  it('name what is wrong with a path', async () => {
    const isRefused = (work, path, code) => assert.rejects(work(path), { code, details: { path } });
    await isRefused(openDataset, at('missing.h5'), 'not-found');
    await isRefused(describePath, at(), 'not-found');
    await isRefused(write, at('d.txt'), 'bad-option');
    await isRefused((path) => writeFileAtomic(path, ''), at(), 'bad-option');
    await refuses(write(at('d.mat'), { count: 1e7 }), 'too-large', /\.h5/);
    failFrom(0, 'ENOENT', ['mkdirSync']);
    await isRefused(write, at('a', 'b', 'd.h5'), 'not-found');
  });

  it('hold reconstructions', async () => {
    const writer = await createReconstructionWriter(at('r.npz'), { count: 3 });
    for (const { medium } of samples) writer.append(medium, { misfit: [0.1, 0.2] });
    await writer.finish();
    assert.deepEqual(
      await drain(openMedia(at('r.npz'))),
      samples.map(({ medium }) => medium),
    );
    assert.deepEqual((await describePath(at('r.npz'))).arrays.at(-1), {
      name: 'misfit',
      type: 'float32',
      shape: [3, 2],
    });
  });

  it('cost one read of each array for a sample of our HDF5, and are closed again', async () => {
    await write(at('d.h5'));
    const [opens, closes, reads] = ['openSync', 'closeSync', 'readSync'].map(
      (name) => mock.method(fs, name).mock,
    );
    const dataset = await openDataset(at('d.h5'));
    reads.resetCalls();
    dataset.read(2);
    assert.deepEqual(
      reads.calls.map(({ result }) => result),
      [8 * 3 * 36, 4 * 36],
    );
    dataset.close();
    await refuses(openDataset([at('d.h5'), at('missing')]), 'not-found', /missing/);
    assert.equal(closes.callCount(), opens.callCount());
  });

  it('are expanded into scratch space when large and compressed', async () => {
    const values = new Float64Array(420 * 100 * 100);
    values[values.length - 1] = 0.5;
    fs.writeFileSync(
      at('big.npz'),
      zipSync({ 'eta.npy': npyBytes('<f8', [420, 100, 100], values) }, { level: 1 }),
    );
    const media = await openMedia(at('big.npz'));
    const writes = mock.method(fs, 'writeSync').mock;
    assert.equal(media.read(419).eta.at(-1), 0.5);
    media.close();
    assert.ok(writes.callCount() > 0);
  });
});
