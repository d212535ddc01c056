// The last release's tissue example, in open liquid, by that release and by this one.
import { readFileSync } from 'node:fs';
import { readMedia, relativeError } from '../../src/index.js';
import { mediumOfDiscs } from '../../src/jobs/examples/bench.js';
import { median } from '../../src/numerics/vectors.js';
import { builds } from '../builds.js';
import { ROOT, withCommand } from '../command.js';
import { RELEASE, releasedRoot } from '../release.js';

const ROUNDS = 3;
/** At 1.5 GHz, the middle of its band. */
const DISCS = [
  { centre: [0, 0], radius: 0.036, eta: -0.3381, etaImag: -0.1791 },
  { centre: [-0.012, 0.01], radius: 0.01, eta: 1.2231, etaImag: -0.5747 },
];
const LINE =
  'reconstruct tissue.s16p --rig rig.json --empty bath.s16p --material dielectric --out r.npz';

export default () =>
  withCommand(async ({ run, path }) => {
    const release = releasedRoot();
    run('example tissue --out .', release);
    const jobs = [{ root: release }, ...builds().map((build) => ({ root: ROOT, build }))];
    const times = jobs.map(() => []);
    for (let round = 0; round < ROUNDS; round++) {
      for (const [i, job] of jobs.entries()) {
        times[i].push(run(LINE, job.root, job.build).seconds);
        const { size, eta, etaImag, domain } = (await readMedia(readFileSync(path('r.npz')))).read(
          0,
        );
        job.error = relativeError({ size, eta, etaImag }, mediumOfDiscs(DISCS, size, domain));
      }
    }
    const rows = jobs.map(({ build = RELEASE, error }, i) => ({
      version: build,
      'median seconds': median(times[i]),
      'speed-up': median(times[0]) / median(times[i]),
      'error (%)': 100 * error,
    }));
    return [{ title: 'The tissue example', rows }];
  });
