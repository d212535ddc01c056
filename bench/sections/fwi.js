// Back-projection and full-waveform inversion on data from an integral-equation solver.
import { readFileSync } from 'node:fs';
import { relativeError } from '../../src/core/metrics.js';
import { backProject, invertWaveform } from '../../src/index.js';
import { readDataset } from '../../src/io/index.js';
import { findReference } from '../reference.js';

const MEDIA = ['triangles', 'phantom', 'smooth', 'squares'];

export default async function measure() {
  const path = findReference('forward/far.npz');
  if (!path) return [];
  const dataset = await readDataset(readFileSync(path));
  const rows = [];
  for (const [index, name] of MEDIA.entries()) {
    const { medium, measurement } = dataset.read(index);
    const methods = {
      fbp: () => backProject(measurement),
      fwi: () => invertWaveform(measurement),
      ...(medium.eta.every((value) => value >= 0) && {
        'fwi --min 0': () => invertWaveform(measurement, { min: 0 }),
      }),
    };
    for (const [method, recover] of Object.entries(methods)) {
      const start = performance.now();
      const error = relativeError(await recover(), medium);
      const seconds = (performance.now() - start) / 1000;
      rows.push({ medium: name, method, 'error (%)': 100 * error, seconds });
    }
  }
  return [{ title: 'Classical inversion of far.npz, size 80, one core', rows }];
}
