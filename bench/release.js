// An earlier release, built from this repository's history, as a peer.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from './command.js';

export const RELEASE = 'd6c2896';

/** The folder of its build, which is kept for later runs. */
export function releasedRoot() {
  const root = join(tmpdir(), `equiscatter-${RELEASE}`);
  if (!existsSync(join(root, 'node_modules'))) {
    mkdirSync(root, { recursive: true });
    const input = execFileSync('git', ['archive', RELEASE], { cwd: ROOT, maxBuffer: 2 ** 28 });
    execFileSync('tar', ['-x'], { cwd: root, input });
    symlinkSync(join(ROOT, 'node_modules'), join(root, 'node_modules'));
  }
  execFileSync('npm', ['run', '-s', 'build'], { cwd: root });
  return root;
}

/** Who is compared: the release, which inverts on one thread, and this build on one and on two. */
export const contestants = () => [
  { version: RELEASE, root: releasedRoot(), workers: 1 },
  { version: 'this', root: ROOT, workers: 1 },
  { version: 'this', root: ROOT, workers: 2 },
];
