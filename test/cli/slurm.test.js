import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { run } from '../package/install.js';
import { need } from '../support/requirements.js';

describe('the batch scripts of docs/clusters.md @slow', () => {
  it('run on a one-node Slurm, and survive a time limit, a requeue and a failed shard', async function () {
    // Only root can make the namespaces that the daemons run in, and not in every container.
    if (spawnSync('unshare', ['--net', '--pid', '--fork', '--mount-proc', 'true']).status !== 0)
      this.skip();
    need(this, spawnSync('slurmctld', ['-V']).status === 0, 'Slurm');
    const output = await run('.', 'bash', 'scripts/slurm-trial.sh');
    assert.match(output, /Resuming[^]*gave the weights of an unbroken one/);
  }).timeout(300_000);
});
