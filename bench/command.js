// Runs the built command as a user does, in a folder of its own.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { launching } from './builds.js';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

const USAGE = new URL('usage.js', import.meta.url).href;

/** Runs Node on `args`. `megabytes` is its peak resident memory. */
export function runNode(args, cwd, env) {
  const options = { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe', 'pipe'] };
  const start = performance.now();
  const { status, output } = spawnSync(process.execPath, ['--import', USAGE, ...args], options);
  const seconds = (performance.now() - start) / 1000;
  const [, stdout, stderr, usage] = output;
  // Status 3 is an answer in doubt.
  if (status !== 0 && status !== 3) throw new Error(`node ${args.join(' ')} failed: ${stderr}`);
  const { megabytes, coreSeconds } = JSON.parse(usage);
  return { seconds, coreSeconds, megabytes, stdout };
}

/** The same for a program that uses the library, with that build of the kernels. */
export function runProgram(args, build, cwd) {
  const { flags, env } = launching(build);
  return runNode([...flags, ...args], cwd, env);
}

/** Gives `measure` the folder, and `run(line, root?, build?)`, which returns `{ seconds, megabytes, stdout }`. */
export async function withCommand(measure) {
  const folder = mkdtempSync(join(tmpdir(), 'equiscatter-bench-'));
  const run = (line, root = ROOT, build) =>
    runNode(
      [join(root, 'dist/cli/main.js'), ...line.split(' '), '--quiet'],
      folder,
      launching(build).env,
    );
  try {
    return await measure({ run, path: (name) => join(folder, name) });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
