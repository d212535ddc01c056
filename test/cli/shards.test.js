import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { openDataset } from 'equiscatter/node';
import { openAnswers } from '../../src/node/files/open.js';
import { COMMAND, workspace } from '../support/command.js';
import { need } from '../support/requirements.js';

const GENERATE =
  'generate --media triangles --size 16 --frequencies 1,2 --count 11 --seed 3 --noise 0.05';
const PARTS = 'part-1.h5 part-2.h5 part-3.h5';

describe('shards made by GNU parallel', () => {
  const { path, start, run, json, codes, succeeds, refuses, assertSameBytes } = workspace();

  async function samplesOf(names) {
    const dataset = await openDataset(names.split(' ').map((name) => path(name)));
    const samples = Array.from({ length: dataset.count }, (_, index) => dataset.read(index));
    dataset.close();
    return samples;
  }

  before(async function () {
    need(this, /GNU parallel/.test(spawnSync('parallel', ['--version']).stdout), 'GNU parallel');
    const job = `${GENERATE} --shard {}/3 --workers 1 --out part-{}.h5`.split(' ');
    const args = ['--quote', process.execPath, COMMAND, ...job, ':::', '1', '2', '3'];
    const { status, stderr } = await start('parallel', args, { PARALLEL_HOME: path() });
    assert.equal(status, 0, stderr);
    await succeeds(`${GENERATE} --workers 2 --out whole.h5`);
  });

  // Fused multiply-add changes the last bits, so this also shows that threads use the same kernels.
  it('join to exactly the unsharded dataset', async () => {
    const whole = await samplesOf('whole.h5');
    assert.equal(whole.length, 11);
    assert.deepEqual(await samplesOf(PARTS), whole);
  });

  it('are sorted by convert and by evaluate, and joined as they are only on request', async () => {
    const mixed = 'part-3.h5 part-1.h5 part-2.h5';
    assert.deepEqual(await codes(`convert ${mixed} --out sorted.h5`), ['shards-sorted']);
    assert.deepEqual(await samplesOf('sorted.h5'), await samplesOf('whole.h5'));
    const evaluate = async (files) =>
      (await json(`evaluate ${files} --method fbp --workers 1`)).errors;
    assert.deepEqual(await evaluate(mixed), await evaluate('whole.h5'));
    await succeeds('convert part-3.h5 part-1.h5 --as-listed --out some.h5');
    assert.deepEqual(await samplesOf('some.h5'), await samplesOf('part-3.h5 part-1.h5'));
  });

  it('resume a training that took them out of order', async () => {
    const line =
      'train part-3.h5 part-1.h5 part-2.h5 --epochs 3 --width 4 --workers 1 --checkpoint-seconds 0';
    await succeeds(`${line} --as-listed --out listed.safetensors`);
    await run(`${line} --as-listed --out cut.safetensors`, 'SIGKILL@3');
    assert.deepEqual(await codes(`${line} --resume --out cut.safetensors`), [
      'shards-sorted',
      'shards-as-listed',
    ]);
    assertSameBytes('cut.safetensors', 'listed.safetensors');
  });

  it('pass their place on to their answers, and to copies', async () => {
    for (const index of [1, 3])
      await succeeds(`reconstruct part-${index}.h5 --method fbp --no-trust --out a-${index}.h5`);
    await succeeds('convert a-3.h5 --out a-3.npz');
    await refuses('convert a-1.h5 a-3.npz --out no.h5', 'bad-option', { missing: ['2/3'] });
  });

  it('may count from 0', async () => {
    await succeeds(`${GENERATE} --shard 0/3 --out part-0.h5`);
    assertSameBytes('part-0.h5', 'part-3.h5');
  });

  it('train and evaluate as the whole does', async () => {
    const results = [];
    for (const files of [PARTS, 'whole.h5']) {
      await succeeds(`train ${files} --epochs 1 --width 4 --workers 1 --out m.safetensors`);
      results.push(await json(`evaluate ${files} --model m.safetensors --workers 1`));
    }
    assert.equal(results[0].count, 11);
    assert.deepEqual(results[0], results[1]);
  });

  /** Runs the whole and its three shards. `line` makes the command from the name of each. */
  async function wholeAndParts(line) {
    const parts = [1, 2, 3].map((index) => json(`${line(index)} --shard ${index}/3 --workers 1`));
    return [await json(`${line('all')} --workers 2`), await Promise.all(parts)];
  }

  it('of simulate join to the unsharded data, noise included', async () => {
    await wholeAndParts(
      (name) => `simulate whole.h5 --frequencies 1 --noise 0.1 --seed 5 --out s-${name}.npz`,
    );
    assert.deepEqual(await samplesOf('s-1.npz s-2.npz s-3.npz'), await samplesOf('s-all.npz'));
  });

  it('of evaluate give the errors of the whole, under the same added noise', async () => {
    const [whole, parts] = await wholeAndParts(() => 'evaluate whole.h5 --method fbp --noise 0.3');
    assert.deepEqual(
      parts.flatMap(({ errors }) => errors),
      whole.errors,
    );
  });

  it('of reconstruct join with their misfits and quantities, and number samples as the whole does', async () => {
    const names = { 1: 'r-1.h5', 2: 'r-2.mat', 3: 'r-3.npz', all: 'r-all.npz' };
    const command = 'reconstruct whole.h5 --method fbp --regularization 10 --quantity permittivity';
    const [whole, parts] = await wholeAndParts((name) => `${command} --out ${names[name]}`);
    assert.ok(whole.untrusted.at(-1) > 7);
    assert.deepEqual(
      parts.flatMap(({ untrusted }) => untrusted),
      whole.untrusted,
    );

    await succeeds('convert r-1.h5 r-2.mat r-3.npz --out joined.h5');
    const contents = [];
    for (const name of ['joined.h5', names.all]) {
      const answers = await openAnswers([path(name)], {});
      contents.push(Array.from({ length: answers.count }, (_, index) => answers.read(index)));
      answers.close();
    }
    assert.deepEqual(Object.keys(contents[0][10].extra).sort(), [
      'misfit',
      'permittivity',
      'trusted',
    ]);
    assert.deepEqual(contents[0], contents[1]);

    await refuses('convert r-1.h5 r-3.npz --out no.h5', 'bad-option', { missing: ['2/3'] });
    await refuses('evaluate whole.h5 --method fbp --shard 1/12', 'bad-option', { names: / 11\b/ });
  });
});
