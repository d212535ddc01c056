// The last release, built from this repository's history, as a peer.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from './command.js';

export const RELEASE = '497fd9a';

/** The folder of its build, which is kept for later runs. */
export function releasedRoot() {
  const root = join(tmpdir(), `equiscatter-${RELEASE}`);
  if (!existsSync(join(root, 'node_modules'))) {
    mkdirSync(root, { recursive: true });
    const input = execFileSync('git', ['archive', RELEASE], { cwd: ROOT, maxBuffer: 2 ** 28 });
    execFileSync('tar', ['-x'], { cwd: root, input });
    execFileSync('npm', ['ci', '--no-audit', '--no-fund'], { cwd: root });
  }
  execFileSync('npm', ['run', '-s', 'build'], { cwd: root });
  return root;
}

/** Who is compared: the release and this build, each on one thread and on two. */
export const contestants = () =>
  [1, 2].flatMap((workers) => [
    { version: RELEASE, root: releasedRoot(), workers },
    { version: 'this', root: ROOT, workers },
  ]);
