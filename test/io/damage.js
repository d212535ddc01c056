import assert from 'node:assert/strict';
import { InputError } from '../../src/core/errors.js';
import { createRandom } from '../../src/core/random.js';

const TRIALS = Number(process.env.EQUISCATTER_DAMAGE_TRIALS ?? 100);

/**
 * Cuts `bytes` short and overwrites parts of it, at seeded places. `read` must give a named error or
 * the right answer. Other values are allowed only where the format cannot know: beyond the first
 * `checked` bytes, which a checksum covers, and after a cut if it does not mark its end.
 */
export async function checkDamage(bytes, read, { checked = bytes.length, marksEnd = true } = {}) {
  const options = { onWarning() {} };
  const expected = await read(bytes, options);
  const random = createRandom('damage', bytes.length);
  let refused = 0;
  async function attempt(damaged, detectable, what) {
    let result;
    try {
      result = await read(damaged, options);
    } catch (error) {
      assert.ok(error instanceof InputError, `${what}: ${error.stack}`);
      return refused++;
    }
    if (detectable) assert.deepEqual(result, expected, `${what} went unnoticed`);
  }
  for (let trial = 0; trial < TRIALS; trial++) {
    const at = random.integer(0, bytes.length - 1);
    await attempt(bytes.subarray(0, at), marksEnd, `A cut at ${at}`);
    const damaged = Uint8Array.from(bytes);
    const value = [0, 255, random.integer(0, 255), bytes[at] ^ (1 << random.integer(0, 7))][
      trial % 4
    ];
    damaged.fill(value, at, at + (trial % 3 ? 1 : 4));
    await attempt(damaged, at < checked, `Writing ${value} at ${at}`);
  }
  assert.ok(refused > TRIALS / 2, `only ${refused} damaged files were refused`);
}
