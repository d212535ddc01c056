// From starting the command to a written reconstruction, beside an empty Node process.
import { execFileSync } from 'node:child_process';
import { withCommand } from '../command.js';
import { fastest } from '../timing.js';

const RECONSTRUCT = 'reconstruct one.npz --model shepp-logan --out r.npz';
const LINES = [
  RECONSTRUCT,
  `${RECONSTRUCT} --no-trust`,
  'reconstruct one.h5 --model shepp-logan --out r.h5',
  'reconstruct one.npz --method fbp --out r.npz',
  'demo --seed 1',
];

export default () =>
  withCommand(async ({ run }) => {
    for (const out of ['one.npz', 'one.h5'])
      run(`generate --media shepp-logan --count 1 --out ${out}`);
    const empty = (await fastest(() => execFileSync(process.execPath, ['-e', '0']))) / 1000;
    const rows = [];
    for (const command of LINES) {
      const seconds = (await fastest(() => run(command), { atLeast: 5 })) / 1000;
      rows.push({ command, seconds, 'over node -e 0': seconds - empty });
    }
    return [{ title: 'Start to first reconstruction, size 80, fastest run', rows }];
  });
