// The two measured Institut Fresnel targets, through the command with no flag but the method.
import { copyFileSync, readFileSync } from 'node:fs';
import { readMedia } from '../../src/io/index.js';
import { MEASURED_TARGETS, measureParts } from '../../test/inverse/targets.js';
import { withCommand } from '../command.js';
import { findReference } from '../reference.js';

export default () =>
  withCommand(async ({ run, path }) => {
    const rows = [];
    for (const [file, parts] of Object.entries(MEASURED_TARGETS)) {
      const source = findReference(`fresnel/${file}`);
      if (!source) return [];
      copyFileSync(source, path(file));
      const { seconds, megabytes } = run(`reconstruct ${file} --method fwi --out r.npz`);
      const medium = (await readMedia(readFileSync(path('r.npz')))).read(0);
      for (const { material, centre, offset, permittivity } of measureParts(medium, parts)) {
        rows.push({
          file,
          material,
          'centre (mm)': centre.map((value) => value.toFixed(1)).join(', '),
          'off by (mm)': offset,
          permittivity,
          seconds,
          'peak memory (MB)': megabytes,
        });
      }
    }
    return [{ title: 'Full-waveform inversion of measured data', rows }];
  });
