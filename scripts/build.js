// Builds dist/, unless it was already built from these very sources.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const STAMP = 'dist/.fingerprint';
const FOLDERS = ['assembly', 'models', 'scripts/build', 'scripts/tfjs', 'src'];
const SETTINGS = ['asconfig.json', 'package.json', 'package-lock.json', 'rollup.config.js'];
const GENERATORS = ['build-kernels', 'embed-assets', 'embed-font', 'embed-h5wasm'].map(
  (name) => `scripts/${name}.js`,
);

function fingerprint() {
  const sources = FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((file) => join(folder, file)),
  );
  const hash = createHash('sha256');
  for (const path of [...SETTINGS, ...GENERATORS, ...sources.sort()]) {
    if (existsSync(path) && statSync(path).isFile()) hash.update(path).update(readFileSync(path));
  }
  return hash.digest('hex');
}

/** Runs Node on each list of arguments, all at once. */
async function runTogether(...commands) {
  const children = commands.map((args) => spawn(process.execPath, args, { stdio: 'inherit' }));
  const exits = await Promise.all(children.map((child) => once(child, 'exit')));
  if (exits.some(([status]) => status !== 0)) process.exit(1);
}

if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== fingerprint()) {
  rmSync('dist', { recursive: true, force: true });
  await runTogether(...GENERATORS.map((script) => [script]));
  const rollup = [
    createRequire(import.meta.url).resolve('rollup/dist/bin/rollup'),
    '--config',
    '--silent',
  ];
  await runTogether(rollup, [...rollup, '--configTypes']);
  writeFileSync(STAMP, fingerprint());
}
