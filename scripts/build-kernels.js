// Compiles each assembly/<name>/index.ts for each target of asconfig.json, and embeds all builds in
// src/wasm/generated/<name>.ts, so that no bundler has a .wasm path to resolve.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';

const OUTPUT = 'src/wasm/generated';
const TARGETS = Object.keys(JSON.parse(readFileSync('asconfig.json', 'utf8')).targets);

/** A kernel folder imports from itself and from linalg only, so these files decide its build. */
function fingerprint(name) {
  const sources = [name, 'linalg'].flatMap((folder) =>
    readdirSync(`assembly/${folder}`).map((file) => `assembly/${folder}/${file}`),
  );
  const hash = createHash('sha256');
  for (const file of ['asconfig.json', 'scripts/build/widen.js', ...sources])
    hash.update(readFileSync(file));
  return `// Built from assembly/${name}, ${hash.digest('hex')}`;
}

async function compile(name, target) {
  const { default: asc } = await import('assemblyscript/asc');
  let binary;
  const { error } = await asc.main(
    [`assembly/${name}/index.ts`, '--target', target, '--outFile', 'kernel.wasm'],
    { stderr: process.stderr, writeFile: (_path, contents) => void (binary = contents) },
  );
  if (error) throw new Error(`assembly/${name} does not compile: ${error.message}`);
  if (target === 'wide') binary = (await import('./build/widen.js')).widen(binary);
  return Buffer.from(binary).toString('base64');
}

mkdirSync(OUTPUT, { recursive: true });
for (const name of readdirSync('assembly')) {
  if (!existsSync(`assembly/${name}/index.ts`)) continue;
  const path = `${OUTPUT}/${name}.ts`;
  const header = fingerprint(name);
  if (existsSync(path) && readFileSync(path, 'utf8').startsWith(header)) continue;
  const builds = {};
  for (const target of TARGETS) builds[target] = await compile(name, target);
  writeFileSync(path, `${header}\nexport default ${JSON.stringify(builds)};\n`);
}
