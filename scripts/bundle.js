// Runs rollup, unless dist/ was already built from these very sources.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const STAMP = 'dist/.fingerprint';

function fingerprint() {
  const sources = ['src', 'scripts/build'].flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((file) => join(folder, file)),
  );
  const hash = createHash('sha256');
  for (const path of ['package.json', 'package-lock.json', 'rollup.config.js', ...sources.sort()]) {
    if (existsSync(path) && statSync(path).isFile()) hash.update(path).update(readFileSync(path));
  }
  return hash.digest('hex');
}

const current = fingerprint();
if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== current) {
  rmSync('dist', { recursive: true, force: true });
  const rollup = createRequire(import.meta.url).resolve('rollup/dist/bin/rollup');
  const { status } = spawnSync(process.execPath, [rollup, '--config'], { stdio: 'inherit' });
  if (status !== 0) process.exit(1);
  writeFileSync(STAMP, current);
}
