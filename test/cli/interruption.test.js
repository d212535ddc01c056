// Real processes, struck in the middle of a write.
import assert from 'node:assert/strict';
import {
  copyFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import { encodeDataset } from 'equiscatter';
import { loadJournal } from '../../src/node/files/journal.js';
import { samplesAt } from '../io/support.js';
import { workspace } from '../support/command.js';

const GENERATE = 'generate --media smooth --size 16 --frequencies 1 --count 40 --noise 0.01';
const TRAIN = 'train data.npz --epochs 2 --width 4 --checkpoint-seconds 0';

describe('an interrupted command', () => {
  const { path, run, json, codes, succeeds, fails, refuses, assertSameBytes } = workspace();
  const leftOvers = (name) => readdirSync(path()).filter((file) => file.startsWith(`${name}.`));

  before(async () => {
    await succeeds(`${GENERATE} --out whole.h5 --workers 1`);
    const samples = await samplesAt(path('whole.h5'));
    writeFileSync(path('data.npz'), await encodeDataset(samples, { format: 'npz' }));
    writeFileSync(path('six.h5'), await encodeDataset(samples.slice(0, 6)));
  });

  describe('generate', () => {
    async function assertResumes(out) {
      const { resumedAt } = await json(`${GENERATE} --out ${out} --workers 1`);
      assert.ok(resumedAt > 0 && resumedAt <= 40, `It resumed at ${resumedAt}.`);
      assertSameBytes(out, 'whole.h5');
      assert.deepEqual(leftOvers(out), []);
    }

    it('keeps the earlier file through kills, and resumes to the same bytes', async () => {
      writeFileSync(path('killed.h5'), 'earlier');
      for (const write of [1, 3, 30, 9]) {
        const { signal } = await run(`${GENERATE} --out killed.h5 --workers 1`, `SIGKILL@${write}`);
        assert.equal(signal, 'SIGKILL');
        assert.equal(readFileSync(path('killed.h5'), 'utf8'), 'earlier');
      }
      await assertResumes('killed.h5');
    });

    for (const [fault, code] of [
      ['SIGTERM', 'interrupted'],
      ['dead-worker', 'worker-died'],
      ['full-disk', 'disk-full'],
    ]) {
      it(`explains ${fault}, and resumes to the same bytes`, async () => {
        const details = { kept: `${fault}.h5.partial`, resumable: true };
        await fails(`${GENERATE} --out ${fault}.h5 --workers 2`, code, details, `${fault}@20`);
        await assertResumes(`${fault}.h5`);
      });
    }

    it('never mixes in the samples of other options', async () => {
      await run(`${GENERATE} --seed 1 --out other.h5 --workers 1`, 'SIGKILL@20');
      await refuses(`${GENERATE} --out other.h5 --workers 1 --radius -1`, 'bad-option', {
        option: 'radius',
      });
      await refuses(`${GENERATE} --out other.h5 --resume`, 'bad-option', {
        setting: 'seed',
        names: /seed .*1 .*0/,
      });
      assert.deepEqual(await codes(`${GENERATE} --out other.h5 --workers 1`), ['work-set-aside']);
      assertSameBytes('other.h5', 'whole.h5');
    });

    it('keeps its samples from another count, and from a convert to its name', async () => {
      const other = 'generate --media smooth --size 16 --count 2';
      for (const line of [other, 'convert data.npz']) {
        await run(`${GENERATE} --out kept.h5 --workers 1`, 'SIGTERM@20');
        assert.deepEqual(await codes(`${line} --out kept.h5`), ['work-set-aside']);
      }
      assert.deepEqual(leftOvers('kept.h5'), ['kept.h5.partial.old', 'kept.h5.partial.old2']);
      renameSync(path('kept.h5.partial.old'), path('back.h5.partial'));
      await assertResumes('back.h5');
    });
  });

  describe('train', () => {
    before(() => succeeds(`${TRAIN} --out whole.safetensors --workers 1`));

    it('resumes to the same bytes after a kill, a full disk, a signal and a dead worker', async () => {
      const line = `${TRAIN} --out broken.safetensors --resume --workers`;
      assert.equal((await run(`${line} 1`, 'SIGKILL@4')).signal, 'SIGKILL');
      const left = { kept: 'broken.safetensors.checkpoint', resumable: true, names: /--resume/ };
      await fails(`${line} 1`, 'disk-full', left, 'full-disk@3');
      await fails(`${line} 2`, 'interrupted', { ...left, signal: 'SIGINT' }, 'SIGINT@2');
      await fails(`${line} 2`, 'worker-died', left, 'dead-worker@2');
      assert.ok(!existsSync(path('broken.safetensors')));
      copyFileSync(path('broken.safetensors.checkpoint'), path('kept'));

      await refuses(`${line} 1 --seed 9`, 'model-mismatch', { option: 'seed', names: /0.* 9/ });
      assertSameBytes('broken.safetensors.checkpoint', 'kept');
      const { stderr } = await succeeds(`${line} 1`);
      assert.ok(Number(/step (\d+)/.exec(stderr)[1]) > 4, stderr);
      assertSameBytes('broken.safetensors', 'whole.safetensors');
      assert.deepEqual(leftOvers('broken.safetensors'), []);
    });

    it('does not train again, or replace the model, when it is resumed after its end', async () => {
      const line = `${TRAIN} --out done.safetensors --resume`;
      copyFileSync(path('whole.safetensors'), path('done.safetensors'));
      const { finished, steps } = await json(line);
      assert.deepEqual([finished, steps], [true, undefined]);
      const finishedModel = { path: 'done.safetensors', names: /--from/ };
      await refuses(`${line} --epochs 3`, 'bad-option', finishedModel);
      await succeeds(`${GENERATE} --seed 1 --count 4 --out elsewhere/data.npz`);
      await refuses(line.replace('data.npz', 'elsewhere/data.npz'), 'bad-option', finishedModel);
      assertSameBytes('done.safetensors', 'whole.safetensors');
    });

    it("ends a divergence with a usable checkpoint, and sets an earlier run's aside", async () => {
      writeFileSync(path('wild.safetensors.checkpoint'), 'earlier');
      const line = `${TRAIN} --out wild.safetensors --learning-rate 1e6 --workers 1`;
      await fails(line, 'diverged', { kept: 'wild.safetensors.checkpoint', resumable: false });
      assert.equal(readFileSync(path('wild.safetensors.checkpoint.old'), 'utf8'), 'earlier');
      const evaluation = await json(
        'evaluate six.h5 --model wild.safetensors.checkpoint --workers 1',
      );
      assert.ok(Number.isFinite(evaluation.relativeError));
    });
  });

  describe('reconstruct, by FWI of several samples', () => {
    const FEW = 'generate --media smooth --size 16 --frequencies 1 --count 3 --out few.npz --seed';
    const invert = (name) =>
      `reconstruct few.npz --method fwi --iterations 2 --as-given --out ${name}.npz --plot ${name}.png`;

    it('keeps its finished answers, and carries on to the same file, picture and report', async () => {
      await succeeds(`${FEW} 0`);
      const whole = await json(`${invert('all')} --workers 1`);
      assert.equal((await run(`${invert('cut')} --workers 1`, 'SIGKILL@7')).signal, 'SIGKILL');
      await refuses(`${invert('cut')} --min 0 --resume`, 'bad-option', { setting: 'min' });
      await fails(
        `${invert('cut')} --workers 1`,
        'interrupted',
        { signal: 'SIGTERM', kept: 'cut.npz.partial', names: /cut\.npz\.partial/ },
        'SIGTERM@2',
      );
      const resumed = await json(`${invert('cut')} --resume --workers 2`);
      assert.deepEqual(resumed, { ...whole, out: 'cut.npz', plot: 'cut.png', resumedAt: 2 });
      assertSameBytes('cut.npz', 'all.npz');
      assertSameBytes('cut.png', 'all.png');
      assert.deepEqual(leftOvers('cut.npz'), []);
    });

    it('sets aside the answers to other data of the same name', async () => {
      await run(`${invert('stale')} --workers 1`, 'SIGKILL@7');
      await succeeds(`${FEW} 1`);
      await refuses(`${invert('stale')} --resume`, 'bad-option', { sample: 0 });
      const { warnings, resumedAt } = await json(`${invert('stale')} --workers 1`);
      assert.ok(warnings.some(({ code }) => code === 'work-set-aside'));
      assert.equal(resumedAt, 0);
      assert.deepEqual(leftOvers('stale.npz'), ['stale.npz.partial.old']);
      assert.equal(loadJournal(path('stale.npz.partial.old')).written, 1);
    });
  });

  for (const [name, line] of Object.entries({
    direct: 'reconstruct six.h5 --method fbp --no-trust',
    simulated: 'simulate six.h5 --frequencies 1',
  })) {
    it(`keeps the finished samples of ${line}`, async () => {
      await succeeds(`${line} --workers 1 --out ${name}-whole.npz`);
      await fails(
        `${line} --workers 1 --out ${name}.npz`,
        'disk-full',
        { resumable: true },
        'full-disk@9',
      );
      assert.ok((await json(`${line} --workers 1 --out ${name}.npz`)).resumedAt > 0);
      assertSameBytes(`${name}.npz`, `${name}-whole.npz`);
    });
  }

  it('advises no rerun for a bad sample, and carries on once that is mended', async () => {
    const bytes = readFileSync(path('six.h5'));
    const [, , { measurement }] = await samplesAt(path('six.h5'));
    const broken = Buffer.from(bytes);
    broken.writeFloatLE(NaN, bytes.indexOf(Buffer.from(measurement.data.buffer)));
    writeFileSync(path('bad.h5'), broken);
    const line = 'reconstruct bad.h5 --method fbp --no-trust --workers 1 --out mended.h5';
    await refuses(line, 'not-finite', {
      kept: 'mended.h5.partial',
      resumable: false,
      names: /mended\.h5\.partial\.$/,
    });
    writeFileSync(path('bad.h5'), bytes);
    assert.equal((await json(line)).resumedAt, 2);
  });
});
