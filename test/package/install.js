// Installs the package as a user would: into an empty project outside the checkout.
import { execFile } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

// `npm test` describes this checkout in variables that would mislead the npm that we start.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_local)/.test(name),
  ),
);

/** Resolves to the command's standard output, or rejects with all that it printed. */
export async function run(cwd, command, ...args) {
  try {
    return (await promisify(execFile)(command, args, { cwd, env })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

export const runTool = (cwd, name, ...args) =>
  run(cwd, join(process.cwd(), 'node_modules/.bin', name), ...args);

export class Project {
  folder = realpathSync(mkdtempSync(join(tmpdir(), 'equiscatter-')));

  path(...parts) {
    return join(this.folder, ...parts);
  }

  async install(source) {
    writeFileSync(this.path('package.json'), '{ "private": true, "type": "module" }');
    await run(this.folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source);
  }

  /** Packs dist/ as it stands, and installs the tarball. */
  async installPacked() {
    const options = ['--ignore-scripts', '--silent', '--pack-destination', this.folder];
    this.tarball = this.path((await run('.', 'npm', 'pack', ...options)).trim());
    await this.install(this.tarball);
  }

  remove() {
    rmSync(this.folder, { recursive: true, force: true });
  }
}
