// ODTbrain's cell phantom, through the command.
import { copyFileSync, readFileSync } from 'node:fs';
import { readMedia } from '../../src/io/index.js';
import { cellError } from '../../test/support/sinogram.js';
import { withCommand } from '../command.js';
import { findReference } from '../reference.js';

export default () =>
  withCommand(async ({ run, path }) => {
    const folder = findReference('sinogram');
    if (!folder) return [];
    for (const file of ['cell.npy', 'cell-rig.json']) copyFileSync(`${folder}/${file}`, path(file));
    const rows = [];
    for (const method of ['fbp', 'rytov', 'rytov --refine']) {
      const { seconds } = run(
        `reconstruct cell.npy --rig cell-rig.json --frequencies 1 --method ${method} --out r.npz`,
      );
      const medium = (await readMedia(readFileSync(path('r.npz')))).read(0);
      const error = await cellError(medium, readFileSync(`${folder}/cell-truth.npz`));
      rows.push({ method, 'error (%)': 100 * error, seconds });
    }
    return [{ title: 'The cell phantom, with the check against the data', rows }];
  });
