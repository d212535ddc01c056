// The two measured Institut Fresnel targets, through the command with default options, beside the release.
import { copyFileSync, readFileSync } from 'node:fs';
import { readMedia } from '../../src/io/index.js';
import { MEASURED_TARGETS, measureParts } from '../../test/inverse/targets.js';
import { withCommand } from '../command.js';
import { findReference } from '../reference.js';
import { contestants } from '../release.js';

export default () =>
  withCommand(async ({ run, path }) => {
    const rows = [];
    for (const [file, parts] of Object.entries(MEASURED_TARGETS)) {
      const source = findReference(`fresnel/${file}`);
      if (!source) return [];
      copyFileSync(source, path(file));
      let released;
      for (const { version, root, workers } of contestants()) {
        const out = `${file}-${version}-${workers}.npz`;
        const { seconds, megabytes } = run(
          `reconstruct ${file} --method fwi --workers ${workers} --out ${out}`,
          root,
        );
        released ??= seconds;
        const found = measureParts((await readMedia(readFileSync(path(out)))).read(0), parts);
        const listed = (key) => found.map((part) => part[key].toFixed(2)).join(', ');
        rows.push({
          file,
          version,
          workers,
          seconds,
          '× the release': released / seconds,
          'peak memory (MB)': megabytes,
          'centres off by (mm)': listed('offset'),
          permittivities: listed('permittivity'),
        });
      }
    }
    return [{ title: 'Full-waveform inversion of measured data', rows }];
  });
