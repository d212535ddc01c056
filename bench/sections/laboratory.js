// What a user waits for: whole commands beside the release, at their errors.
import { readFileSync, writeFileSync } from 'node:fs';
import { encodeDataset, readMedia, relativeError, simulate } from '../../src/index.js';
import { mediumOfDiscs } from '../../src/jobs/examples/bench.js';
import { discs, rig } from '../../src/jobs/examples/microwave.js';
import { resolveDomain } from '../../src/forward/rig-description.js';
import { median } from '../../src/numerics/vectors.js';
import { ROOT, withCommand } from '../command.js';
import { RELEASE, releasedRoot } from '../release.js';

const ROUNDS = 3;
const truthAt = (size) => mediumOfDiscs(discs, size, resolveDomain(rig));

export default () =>
  withCommand(async ({ run, path }) => {
    run('example microwave --out .');
    for (const length of [5, 201]) {
      const frequencies = Array.from({ length }, (_, i) => 2e9 + (4e9 * i) / (length - 1));
      const measurement = await simulate(truthAt(96), { rig, frequencies, noise: 0.01 });
      writeFileSync(path(`sweep-${length}.h5`), await encodeDataset([{ measurement }]));
    }
    run('generate --media triangles-5 --count 128 --out train.h5', releasedRoot());
    const microwave = 'reconstruct rod.s16p --rig rig.json --empty empty.s16p --out r.npz';
    const training = 'train train.h5 --epochs 1 --validation 0 --workers 1 --out m.safetensors';
    const jobs = [
      ...[microwave, training].flatMap((line) => [
        [line, releasedRoot()],
        [line, ROOT],
      ]),
      [`${microwave} --method fwi`, ROOT],
      ...[5, 201].map((length) => [`reconstruct sweep-${length}.h5 --out r.npz`, ROOT]),
    ].map(([line, root]) => ({ line, root, times: [] }));
    for (let round = 0; round < ROUNDS; round++) {
      for (const job of jobs) {
        job.times.push(run(job.line, job.root).seconds);
        if (job.line === training) continue;
        const medium = (await readMedia(readFileSync(path('r.npz')))).read(0);
        job.error = 100 * relativeError(medium, truthAt(medium.size));
      }
    }
    const rows = jobs.map(({ line, root, times, error = '' }) => ({
      command: line.split(' ', 2).join(' ') + (line.match(/ --method.*/) ?? ''),
      version: root === ROOT ? 'this' : RELEASE,
      'median seconds': median(times),
      'error (%)': error,
    }));
    return [{ title: 'Whole commands', rows }];
  });
