import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { openDataset } from 'equiscatter/node';
import { COMMAND, workspace } from '../support/command.js';
import { need } from '../support/requirements.js';

const GENERATE = 'generate --media triangles --size 16 --count 11 --seed 3 --noise 0.05';
const PARTS = 'part-1.h5 part-2.h5 part-3.h5';

describe('shards made by GNU parallel', () => {
  const { path, start, json, succeeds, assertSameBytes } = workspace();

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
});
