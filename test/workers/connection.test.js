// Both ends of a connection in one thread, over a real message channel.
import assert from 'node:assert/strict';
import { MessageChannel } from 'node:worker_threads';
import { transferHandlers } from 'comlink';
import { EquiscatterError, InputError } from '../../src/core/errors.js';
import { breathe } from '../../src/core/task.js';
import { nodeEndpoint } from '../../src/node/endpoint.js';
import { Connection } from '../../src/workers/connection.js';
import { serve } from '../../src/workers/serve.js';

const ERRORS = {
  input: () =>
    new InputError('not-finite', 'NaN at [1, 2].', { index: [1, 2], remedy: { total: true } }),
  library: () => new EquiscatterError('diverged', 'It diverged.', { step: 7 }),
  range: () => new RangeError('Too long.'),
};

describe('a connection to a thread', () => {
  let connection, object, kill, far;

  const methods = {
    fail: (kind) => Promise.reject(ERRORS[kind]()),
    count(total, { onProgress, onWarning }) {
      for (let done = 1; done <= total; done++) onProgress({ done });
      onWarning({ code: 'odd', message: 'Odd.', remedy: { method: 'fwi' } });
      return 'finished';
    },
    double(input) {
      far.input = input;
      far.output = input.map((value) => 2 * value);
      return { nested: [far.output] };
    },
    async spin({ signal, onProgress, onCheckpoint }) {
      onProgress?.({});
      try {
        for (;;) await breathe(signal);
      } finally {
        await onCheckpoint?.(Uint8Array.of(7));
        far.stopped = true;
      }
    },
    never: () => new Promise(() => {}),
    dispose: () => (far.disposed = true),
  };

  beforeEach(async () => {
    far = {};
    connection = await Connection.start(async (onDeath) => {
      const { port1, port2 } = new MessageChannel();
      serve(nodeEndpoint(port2), { test: async () => methods });
      kill = onDeath;
      return { endpoint: nodeEndpoint(port1), terminate: () => port1.close() };
    });
    object = await connection.open('test');
  });
  afterEach(() => connection.close());

  it('keeps the class and fields of errors', async () => {
    for (const [kind, make] of Object.entries(ERRORS)) {
      const error = await object.task('fail', [kind]).catch((thrown) => thrown);
      assert.deepEqual(error, make());
      assert.equal(error.constructor, make().constructor);
    }
  });

  it("leaves comlink's shared handlers alone", () => {
    assert.deepEqual([...transferHandlers.keys()], ['proxy', 'throw']);
  });

  it('delivers all progress and warnings, in order, before the result', async () => {
    const events = [];
    const options = {
      onProgress: ({ done }) => events.push(done),
      onWarning: ({ code, remedy }) => events.push(code, remedy),
    };
    events.push(await object.task('count', [3], options));
    assert.deepEqual(events, [1, 2, 3, 'odd', { method: 'fwi' }, 'finished']);
  });

  it('moves results, and copies only the visible part of an argument', async () => {
    const whole = Float32Array.from({ length: 1000 }, (_, i) => i);
    const { nested } = await object.task('double', [whole.subarray(1, 3)]);
    assert.deepEqual(nested[0], Float32Array.of(2, 4));
    assert.equal(far.output.length, 0);
    assert.equal(far.input.buffer.byteLength, 8);
    assert.equal(whole.length, 1000);
  });

  it("does not move a plain call's result, which its maker may reuse", async () => {
    await object.call('double', [Float32Array.of(1)]);
    assert.equal(far.output.length, 1);
  });

  it("rejects with the signal's reason, after the last checkpoint has been saved", async () => {
    const controller = new AbortController();
    const reason = new Error('enough');
    let saved;
    const spinning = object.task('spin', [], {
      signal: controller.signal,
      onProgress: () => controller.abort(reason),
      onCheckpoint: async (bytes) => (saved = await bytes),
    });
    await assert.rejects(spinning, (error) => error === reason);
    assert.deepEqual(saved, Uint8Array.of(7));
    await assert.rejects(object.task('never', [], { signal: controller.signal }), /enough/);
  });

  it('stops a task whose callback throws, and frees the object once it has stopped', async () => {
    const onProgress = () => assert.fail('from the callback');
    await assert.rejects(object.task('spin', [], { onProgress }), /from the callback/);
    await object.release();
    assert.deepEqual(far, { stopped: true, disposed: true });
  });

  it('rejects an argument that cannot be cloned, and carries on', async () => {
    await assert.rejects(object.task('double', [() => {}]), { name: 'DataCloneError' });
    assert.ok(await object.task('double', [Float32Array.of(1)]));
  });

  for (const [code, end] of [
    ['worker-died', () => kill('a test')],
    ['worker-closed', () => connection.close()],
  ]) {
    it(`rejects pending and later calls with ${code}`, async () => {
      const pending = object.task('never', []);
      end();
      await assert.rejects(pending, { name: 'EquiscatterError', code });
      await assert.rejects(object.call('never', []), { code });
    });
  }
});
