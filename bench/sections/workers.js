// The command on two workers beside one. A short run is timed too, so that the speed-up of
// a long job, where warming up no longer counts, shows beside that of the whole command.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { withCommand } from '../command.js';

const generate = (count) => `generate --media shepp-logan --count ${count}`;
const train = (count) => `train ${count}.h5 --epochs 1 --validation 0`;

const FEW = 128;
const MANY = 1024;
const JOBS = [
  { work: 'generate', line: generate, out: (count) => `${count}.h5` },
  { work: 'train', line: train, out: () => 'm.safetensors' },
  {
    work: 'train --batch-size 32',
    line: (count) => `${train(count)} --batch-size 32`,
    out: () => 'm.safetensors',
  },
];

export default () =>
  withCommand(({ run, path }) => {
    const rows = JOBS.map(({ work, line, out }) => {
      const [one, two] = [1, 2].map((workers) => {
        const [few, many] = [FEW, MANY].map(
          (count) => run(`${line(count)} --workers ${workers} --out ${out(count)}`).seconds,
        );
        return { few, many, bytes: readFileSync(path(out(MANY))) };
      });
      assert.ok(one.bytes.equals(two.bytes), `${work} gave another file on two workers.`);
      return {
        work,
        '1 worker (s)': one.many,
        '2 workers (s)': two.many,
        'speed-up': one.many / two.many,
        'speed-up once started': (one.many - one.few) / (two.many - two.few),
      };
    });
    return [{ title: `Two workers against one: ${MANY} samples of size 80, equal files`, rows }];
  });
