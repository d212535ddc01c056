// One inversion on several threads, and through a kill.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { readMedia } from '../../src/io/index.js';
import { workspace } from '../support/command.js';
import { assertError } from '../support/numerics.js';

const INVERT = 'reconstruct data.npz --size 24 --iterations 15 --no-trust';

describe('a single inversion by the command', () => {
  const { path, run, succeeds, fails, refuses } = workspace();
  const mediumIn = async (name) => (await readMedia(readFileSync(path(name)))).read(0);

  before(async () => {
    const rig = { sources: { kind: 'line', count: 32, radius: 0.9 }, receivers: 'sources' };
    writeFileSync(path('rig.json'), JSON.stringify(rig));
    await succeeds(
      'generate --media smooth --size 24 --count 1 --rig rig.json --frequencies 1,1.5,2.5 --out data.npz',
    );
    await succeeds(`${INVERT} --out one.npz --workers 1`);
  });

  it('gives the same answer on any number of workers', async () => {
    await succeeds(`${INVERT} --out three.npz --workers 3`);
    assert.deepEqual((await mediumIn('three.npz')).eta, (await mediumIn('one.npz')).eta);
  });

  it('resumes after a kill, and then removes its checkpoint', async () => {
    const line = `${INVERT} --out killed.npz --checkpoint-seconds 0`;
    assert.equal((await run(line, 'SIGKILL@12')).signal, 'SIGKILL');
    await refuses(`${line} --min 0 --resume`, 'bad-option', { path: 'killed.npz.checkpoint' });
    assert.match((await succeeds(line)).stderr, /^(?!warning).*killed\.npz\.checkpoint/m);
    assertError(await mediumIn('killed.npz'), await mediumIn('one.npz'), 0.05);
    assert.ok(!existsSync(path('killed.npz.checkpoint')));
  });

  it('says how to carry on after SIGTERM', async () => {
    const line = `${INVERT} --out stopped.npz --checkpoint-seconds 0`;
    const details = { signal: 'SIGTERM', kept: 'stopped.npz.checkpoint', resumable: true };
    await fails(line, 'interrupted', details, 'SIGTERM@8');
  });
});
