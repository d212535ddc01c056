import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import * as h5wasm from 'h5wasm';
import { workspace } from '../support/command.js';

const FAULT = new URL('../support/wasm-fault.js', import.meta.url).href;

/** One call for each source of WebAssembly, with the value that it gives. */
const STARTS = {
  'the kernels': ['(await simulate(createMedium("smooth", { size: 16 }), ring)).angles', '4'],
  'TensorFlow.js': ['await resolveBackend()', 'wasm'],
  h5wasm: ['(await openMedia("other.h5")).count', '1'],
};

describe('starting WebAssembly', () => {
  const { start, path } = workspace();

  // Our own files are read without h5wasm.
  before(async () => {
    const { FS } = await h5wasm.ready;
    const file = new h5wasm.File('/other.h5', 'w');
    file.create_dataset({ name: 'eta', data: new Float32Array(64), shape: [8, 8] });
    file.close();
    writeFileSync(path('other.h5'), FS.readFile('/other.h5'));
  });

  async function output(fault, code) {
    const script = `
      import { createMedium, resolveBackend, simulate } from 'equiscatter';
      import { openMedia } from 'equiscatter/node';
      const ring = { frequencies: [1], angles: 4 };
      ${code}`;
    const args = ['--import', FAULT, '--input-type=module', '-e', script];
    const { status, stdout, stderr } = await start(process.execPath, args, { WASM_FAULT: fault });
    assert.equal(status, 0, stderr);
    return stdout.trim().split('\n');
  }

  for (const [name, [call, value]] of Object.entries(STARTS)) {
    // Node can deadlock if its loop empties during a compilation. Under the fault it exits instead.
    it(`holds the event loop for ${name}, and lets it go afterwards`, async () => {
      assert.deepEqual(await output('idle', `console.log(${call});`), [value]);
    });

    it(`rejects with a code when ${name} can get no memory`, async () => {
      const code = `try { ${call}; } catch (error) { console.log(error.code, error.message); }`;
      const [line] = await output('full', code);
      assert.match(line, /^out-of-memory .*workers.*--disable-wasm-trap-handler/);
    });
  }

  it('starts the kernels and TensorFlow.js on a later try, once there is memory', async () => {
    const starts = [STARTS['the kernels'], STARTS['TensorFlow.js']];
    const attempts = starts.map(([call]) => `try { console.log(${call}); } catch {}`).join('\n');
    const lines = await output('full', `${attempts} globalThis.full = false; ${attempts}`);
    assert.deepEqual(
      lines,
      starts.map(([, value]) => value),
    );
  });
});
