// What a further scan costs under --before, beside the baseline. The example's scans with a change are repeated.
import { copyFileSync } from 'node:fs';
import { median } from '../../src/numerics/vectors.js';
import { withCommand } from '../command.js';

const [SCANS, ROUNDS] = [21, 3];
const READING = '--rig rig.json --empty empty.s16p --workers 1 --out r.npz';

export default () =>
  withCommand(({ run, path }) => {
    run('example change --out .');
    for (let i = 0; i < SCANS; i++)
      copyFileSync(path(`scan_${2 + (i % 2)}.s16p`), path(`long_${i}.s16p`));
    const lines = [
      'before.s16p',
      'long_0.s16p --before before.s16p',
      'long_{sample}.s16p --before before.s16p',
    ];
    const rounds = Array.from({ length: ROUNDS }, () =>
      lines.map((line) => run(`reconstruct ${line} ${READING}`).seconds),
    );
    const [baseline, one, all] = lines.map((_, i) => median(rounds.map((round) => round[i])));
    const each = (all - one) / (SCANS - 1);
    const row = {
      'the baseline (s)': baseline,
      'a further scan (s)': each,
      ratio: baseline / each,
    };
    return [{ title: 'Changes from a baseline', rows: [row] }];
  });
