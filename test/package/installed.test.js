import assert from 'node:assert/strict';
import { copyFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { decode } from 'fast-png';
import { need } from '../support/requirements.js';
import { Project, run, runTool } from './install.js';

async function assertDemoRuns(project) {
  const output = await run(project.folder, 'npx', '--no', 'equiscatter', 'demo', '--out', 'demo');
  assert.match(output, /\d%/);
  const picture = readdirSync(project.path('demo')).find((name) => name.endsWith('.png'));
  assert.ok(decode(readFileSync(project.path('demo', picture))).width > 1000);
}

describe('the packed tarball @slow', () => {
  let project;
  before(() => (project = new Project()).installPacked());
  after(() => project.remove());

  const bring = (name) =>
    copyFileSync(new URL(`users/${name}`, import.meta.url), project.path(name));

  it('runs the demo through npx', () => assertDemoRuns(project));

  it('has every page and picture that the README links to', () => {
    const installed = (path) => project.path('node_modules/equiscatter', path);
    const links = readFileSync(installed('README.md'), 'utf8').matchAll(/(?:\]\(|src=")([^)"#]+)/g);
    const paths = [...links].map(([, path]) => path).filter((path) => !path.startsWith('https:'));
    assert.ok(paths.includes('docs/tutorials/microwave.md'));
    assert.deepEqual(
      paths.filter((path) => !existsSync(installed(path))),
      [],
    );
  });

  it('passes publint', async () => {
    assert.match(await runTool('.', 'publint', 'run', project.tarball, '--strict'), /All good/);
  });

  it('passes attw', async () => {
    assert.match(await runTool('.', 'attw', project.tarball), /equiscatter\/worker/);
  });

  it('has types that need no other package, and the same worker types everywhere', async () => {
    bring('typed.mts');
    const options = '--noEmit --strict --module nodenext --target es2022 --skipDefaultLibCheck';
    await runTool(project.folder, 'tsc', ...options.split(' '), 'typed.mts');
  });

  it("leaves a host application's TensorFlow.js alone", async () => {
    bring('host-tfjs.js');
    const output = await run(project.folder, process.execPath, 'host-tfjs.js', process.cwd());
    const { before, after, sum, error } = JSON.parse(output);
    assert.deepEqual(after, before);
    assert.equal(before.backend, 'cpu');
    assert.equal(sum, 14);
    assert.ok(error < 0.5, `error ${error}`);
  });

  it('carries the licences of what it bundles', () => {
    const notices = readFileSync(
      project.path('node_modules/equiscatter/dist/THIRD-PARTY-NOTICES.txt'),
      'utf8',
    );
    for (const name of [
      '@tensorflow/tfjs-core',
      'Apache License',
      'comlink',
      'h5wasm',
      'Open Font License',
      'XNNPACK',
      'Neither the name Facebook',
      'Emscripten authors',
      'Rich Felker',
      'LLVM Exceptions',
      'Jean-loup Gailly and Mark Adler\n',
      'SZIP',
      'Mathis Rosenhauer',
    ]) {
      assert.ok(notices.includes(name), name);
    }
  });
});

describe('a git URL @slow', () => {
  let project;
  before(() => (project = new Project()));
  after(() => project.remove());

  it('builds on install and runs the demo through npx', async function () {
    need(this, existsSync('.git'), 'a git checkout');
    this.timeout(400_000);
    await project.install(`git+${pathToFileURL('.')}`);
    await assertDemoRuns(project);
  });
});
