// Peak memory of generating a dataset and training on it for one epoch, at two sample counts.
// At size 32 the larger file is still well above what the process takes, so holding it would show.
// EQUISCATTER_MEMORY_SIZE=80 measures the usual size, and needs 3.7 GB of disk.
import { statSync } from 'node:fs';
import { withCommand } from '../command.js';

const SIZE = Number(process.env.EQUISCATTER_MEMORY_SIZE ?? 32);
const COUNTS = [2048, 20480];

export default () =>
  withCommand(({ run, path }) => {
    const peakMegabytes = (line) => run(`${line} --workers 2`).megabytes;
    const [few, many] = COUNTS.map((count) => ({
      generate: peakMegabytes(
        `generate --media triangles-5 --size ${SIZE} --count ${count} --out d.h5`,
      ),
      train: peakMegabytes('train d.h5 --epochs 1 --out m.safetensors'),
      'the file itself': statSync(path('d.h5')).size / 1e6,
    }));
    const rows = Object.keys(few).map((work) => ({
      work,
      [`${COUNTS[0]} samples (MB)`]: few[work],
      [`${COUNTS[1]} samples (MB)`]: many[work],
      ratio: many[work] / few[work],
    }));
    return [{ title: `Peak resident memory, size ${SIZE}, 2 workers`, rows }];
  });
