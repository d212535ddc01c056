// Runs the built command as a user does, in a folder of its own.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** Gives `measure` the folder, and `run(line, nodeOptions)`, which returns `{ seconds, stdout }`. */
export async function withCommand(measure) {
  const folder = mkdtempSync(join(tmpdir(), 'equiscatter-bench-'));
  function run(line, nodeOptions = []) {
    const args = [...nodeOptions, join(ROOT, 'dist/cli/main.js'), ...line.split(' '), '--quiet'];
    const start = performance.now();
    const stdout = execFileSync(process.execPath, args, {
      cwd: folder,
      encoding: 'utf8',
      stdio: 'pipe',
    });
    return { seconds: (performance.now() - start) / 1000, stdout };
  }
  try {
    return await measure({ run, path: (name) => join(folder, name) });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
