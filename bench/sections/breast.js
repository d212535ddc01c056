// A whole inversion of a breast phantom, by the command.
import { readFileSync, writeFileSync } from 'node:fs';
import { relativeDistance } from '../../src/core/metrics.js';
import { simulate } from '../../src/forward/index.js';
import { toQuantity } from '../../src/index.js';
import { encodeDataset, readMedia } from '../../src/io/index.js';
import { builds } from '../builds.js';
import { ROOT, withCommand } from '../command.js';
import { phantom, scannerRig, SPEED } from '../scanner.js';

const FREQUENCIES = [200e3, 300e3, 400e3, 500e3];
/** Finer than the inversion's grid, and no multiple of it. */
const DATA_SIZE = 640;

const speedChange = (medium) =>
  toQuantity(medium, 'sound-speed', { speed: SPEED }).eta.map((speed) => speed - SPEED);

export default () =>
  withCommand(async ({ run, path }) => {
    const acquisition = { rig: scannerRig(128), frequencies: FREQUENCIES, noise: 0.01 };
    const measurement = await simulate(phantom(DATA_SIZE), acquisition);
    writeFileSync(path('scan.npz'), await encodeDataset([{ measurement }], { format: 'npz' }));
    const rows = [];
    const jobs = builds().flatMap((build) =>
      ['--method fwi', '--model universal'].map((method) => ({ build, method })),
    );
    for (const { build, method } of jobs) {
      const line = `reconstruct scan.npz --workers 2 --out r.npz ${method}`;
      const { seconds, megabytes } = run(line, ROOT, build);
      const medium = (await readMedia(readFileSync(path('r.npz')))).read(0);
      const [found, truth] = [medium, phantom(medium.size)].map(speedChange);
      const error = relativeDistance(found, truth);
      const spread = Math.sqrt(truth.reduce((sum, value) => sum + value ** 2, 0) / truth.length);
      rows.push({
        method,
        build,
        size: medium.size,
        seconds,
        'peak memory (MB)': megabytes,
        'error of c − 1500 (%)': 100 * error,
        'rms error (m/s)': error * spread,
      });
    }
    return [
      { title: 'A breast phantom: 128 antennas, 200 to 500 kHz, 1% noise, two workers', rows },
    ];
  });
