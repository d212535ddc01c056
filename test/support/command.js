// Runs the built command, and scripts that import the built package, as real processes.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const COMMAND = join(ROOT, 'dist/cli/main.js');
const FAULT = new URL('fault.js', import.meta.url).href;

/** A temporary folder in which `equiscatter` is installed. Call it inside `describe`. */
export function workspace() {
  let folder;
  before(() => {
    folder = mkdtempSync(join(tmpdir(), 'equiscatter-'));
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(ROOT, join(folder, 'node_modules/equiscatter'));
  });
  after(() => rmSync(folder, { recursive: true }));
  const path = (name = '') => join(folder, name);

  /** Resolves to `{ status, signal, stdout, stderr }`. */
  function start(program, args, variables) {
    // Node would take 0.1 s over the certificates at every start, and nothing here uses the network.
    const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, ...variables };
    const child = spawn(program, args, { cwd: folder, env, stdio: ['ignore', 'pipe', 'pipe'] });
    const output = { stdout: '', stderr: '' };
    for (const name in output) {
      child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
    }
    return new Promise((resolve, reject) => {
      child.on('error', reject);
      child.on('close', (status, signal) => resolve({ status, signal, ...output }));
    });
  }

  /** `fault` is as fault.js describes. */
  function run(line, fault) {
    const args = [
      ...(fault ? ['--import', FAULT] : []),
      COMMAND,
      ...line.split(' ').filter(Boolean),
    ];
    return start(process.execPath, args, { FAULT: fault });
  }

  /** An answer that is in doubt has been written too, and must then say so. */
  async function succeeded(running) {
    const result = await running;
    const isInDoubt = /"trusted":false|in doubt\./.test(result.stdout);
    assert.equal(result.status, isInDoubt ? 3 : 0, result.stderr);
    return result;
  }

  /** The command must end with `status` and an error of `code`, which has the `details` and whose message has `names`. */
  async function ends(status, line, code, { names = /./, ...details } = {}, fault) {
    const result = await run(`${line} --json`, fault);
    assert.equal(result.status, status, result.stderr);
    const { error, ...rest } = JSON.parse(result.stdout);
    assert.deepEqual([error.code, rest], [code, {}], error.message);
    assert.deepEqual(error.details, { ...error.details, ...details });
    assert.match(error.message, names);
    assert.ok(result.stderr.includes(`error: ${error.message}\n`), result.stderr);
    assert.doesNotMatch(result.stderr, /^\s+at /m);
  }

  /** The JSON that a successful command prints. */
  const json = async (line) => JSON.parse((await succeeded(run(`${line} --json`))).stdout);

  return {
    path,
    start,
    run,
    fails: (...expectation) => ends(1, ...expectation),
    refuses: (...expectation) => ends(2, ...expectation),
    succeeds: (line) => succeeded(run(line)),
    json,
    /** The codes of a successful command's warnings. */
    codes: async (line) => ((await json(line)).warnings ?? []).map(({ code }) => code),
    /** Runs an ES module, which must succeed and exit by itself. */
    script: (code) => succeeded(start(process.execPath, ['--input-type=module', '-e', code])),
    /** The fields and the values of a NRRD file. */
    volumeAt(name) {
      const bytes = readFileSync(path(name));
      const end = bytes.indexOf('\n\n');
      const fields = String(bytes.subarray(0, end)).matchAll(/^(.+?): (.*)$/gm);
      return {
        header: Object.fromEntries([...fields].map((field) => field.slice(1))),
        values: [...new Float32Array(new Uint8Array(bytes.subarray(end + 2)).buffer)],
      };
    },
    assertSameBytes(first, second) {
      assert.ok(
        readFileSync(path(first)).equals(readFileSync(path(second))),
        `${first} and ${second} differ`,
      );
    },
  };
}

export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}
