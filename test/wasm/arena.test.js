import assert from 'node:assert/strict';
import { mock } from 'node:test';
import { Arena } from '../../src/wasm/arena.js';

const PAGE = 65536;

describe('an arena', () => {
  it('grows its memory seldom, and by little more than it needs', () => {
    const memory = new WebAssembly.Memory({ initial: 100 });
    const grown = mock.method(memory, 'grow').mock;
    const arena = new Arena(memory, 0, () => {});
    for (let page = 0; page < 400; page++) arena.allocate(PAGE);
    assert.ok(grown.callCount() <= 12, `${grown.callCount()} times`);
    assert.ok(memory.buffer.byteLength <= 452 * PAGE);
  });

  it('uses the last page that it may have, and then names the size that it lacks', () => {
    const arena = new Arena(new WebAssembly.Memory({ initial: 62, maximum: 64 }), 0, () => {});
    assert.equal(arena.allocate(63.5 * PAGE), 0);
    assert.throws(() => arena.allocate(PAGE), { code: 'too-large', details: { megabytes: 5 } });
    assert.equal(arena.allocate(4), 63.5 * PAGE);
  });
});
