// The two measured Institut Fresnel targets, through the command: FWI beside the release, and the default method.
import { copyFileSync, readFileSync } from 'node:fs';
import { relativeError } from '../../src/core/metrics.js';
import { readMedia } from '../../src/io/index.js';
import { mediumOfDiscs } from '../../src/jobs/examples/bench.js';
import { MEASURED_TARGETS, measureParts } from '../../test/inverse/targets.js';
import { ROOT, withCommand } from '../command.js';
import { findReference } from '../reference.js';
import { contestants } from '../release.js';

const NOMINAL_PERMITTIVITY = { plastic: 3, foam: 1.45 };

const nominalDisc = ({ material, centre, radius }) => ({
  centre: centre.map((millimetres) => millimetres / 1000),
  radius: radius / 1000,
  eta: NOMINAL_PERMITTIVITY[material] - 1,
});

export default () =>
  withCommand(async ({ run, path }) => {
    const rows = [];
    for (const [file, parts] of Object.entries(MEASURED_TARGETS)) {
      const source = findReference(`fresnel/${file}`);
      if (!source) return [];
      copyFileSync(source, path(file));
      let released;
      const byDefault = { version: 'this, by default', root: ROOT, workers: 1, flags: '' };
      for (const { version, root, workers, flags = ' --method fwi' } of [
        ...contestants(),
        byDefault,
      ]) {
        const { seconds, megabytes } = run(
          `reconstruct ${file} --workers ${workers} --out r.npz${flags}`,
          root,
        );
        released ??= seconds;
        const medium = (await readMedia(readFileSync(path('r.npz')))).read(0);
        const nominal = mediumOfDiscs(parts.map(nominalDisc), medium.size, medium.domain);
        const found = measureParts(medium, parts);
        const listed = (key) => found.map((part) => part[key].toFixed(2)).join(', ');
        rows.push({
          file,
          version,
          workers,
          seconds,
          '× the release': released / seconds,
          'peak memory (MB)': megabytes,
          'error against the nominal target (%)': 100 * relativeError(medium, nominal),
          'centres off by (mm)': listed('offset'),
          permittivities: listed('permittivity'),
        });
      }
    }
    return [{ title: 'Measured data', rows }];
  });
