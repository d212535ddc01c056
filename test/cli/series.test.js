// A series whose scans differ in bath, pairs and drift, through the command.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { reconstruct } from '../../src/jobs/reconstruct.js';
import { openMedia } from '../../src/node/index.js';
import { drain, samplesIn } from '../io/support.js';
import { workspace } from '../support/command.js';
import { shareFound } from '../support/laboratory.js';
import { assertClose } from '../support/numerics.js';
import { DISC, scanFile, scanOf, WATER_RIG } from '../support/series.js';

const SCANS = [
  { eta: 0.1, flaw: 'missing pair' },
  { eta: 0.2, speed: 1520, flaw: 'dead antenna', antenna: 3 },
  { eta: 0.05, speed: 1500, flaw: 'zeroed line', antenna: 7 },
  { eta: 0.15, flaw: 'drift' },
];
/** As a shell lists them. */
const LISTED = 'scan10.npz scan11.npz scan8.npz scan9.npz';
const FLAGS = '--empty empty{sample}.npz --rig rig.json --quiet';

describe('a series of flawed scans', () => {
  const { path, run, json, succeeds } = workspace();
  const mediaAt = (name) => drain(openMedia(path(name)));
  const files = SCANS.map(scanOf).map(({ total, empty }, i) => [
    scanFile(`scan${8 + i}.npz`, { data: [total] }),
    scanFile(`empty${8 + i}.npz`, { data: [empty] }),
  ]);
  before(() => {
    writeFileSync(path('rig.json'), JSON.stringify(WATER_RIG));
    for (const { name, bytes } of files.flat()) writeFileSync(path(name), bytes);
  });

  it("gives each scan's disc by default, after convert", async () => {
    await succeeds(`convert ${LISTED} ${FLAGS} --out all.h5`);
    assert.deepEqual(
      (await json('reconstruct all.h5 --size 32 --workers 1 --out r.h5 --quiet')).untrusted,
      [],
    );
    (await mediaAt('r.h5')).forEach((medium, i) =>
      assertClose([shareFound(medium, { ...DISC, eta: SCANS[i].eta })], [1], 0.05),
    );
  });

  it('gives what each scan gives alone: in a pool, in shards and after a kill', async () => {
    const options = { method: 'fwi', size: 16, iterations: 3, trust: false, onWarning() {} };
    const alone = [];
    for (const [scan, empty] of files) {
      const [{ measurement }] = await samplesIn(scan, { empty, rig: WATER_RIG, onWarning() {} });
      alone.push((await reconstruct(measurement, options)).medium.eta);
    }
    const line = `reconstruct ${LISTED} ${FLAGS} --method fwi --size 16 --iterations 3 --no-trust`;
    await succeeds(`${line} --workers 2 --out pool.h5`);
    for (const i of [1, 2]) await succeeds(`${line} --workers 1 --shard ${i}/2 --out part${i}.h5`);
    await succeeds('convert part1.h5 part2.h5 --out shards.h5');
    const killed = `${line} --workers 1 --out resumed.h5`;
    assert.equal((await run(killed, 'SIGKILL@8')).signal, 'SIGKILL');
    assert.ok((await json(killed)).resumedAt > 0);
    for (const name of ['pool.h5', 'shards.h5', 'resumed.h5']) {
      const media = await mediaAt(name);
      alone.forEach((eta, i) => assertClose(media[i].eta, eta, 1e-4));
    }
  });
});
