import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { canJoin, JOINING_FLAG, preferredBuild, simdBuild } from '../../src/wasm/builds.js';
import binaries from '../../src/wasm/generated/dense.js';
import { instantiate } from '../../src/wasm/load.js';
import { assertClose, randomArray } from '../support/numerics.js';

const builds = simdBuild() === 'plain' ? ['plain'] : ['plain', 'relaxed', 'wide'];

describe('the matrix product', () => {
  for (const build of builds) {
    it(`of the ${build} build has any shape, and changes nothing beside its result`, async () => {
      const { kernels, arena } = await instantiate(binaries, build);
      const size = (max) => fc.integer({ min: 1, max });
      const check = (m, n, k, gap, accumulate) =>
        arena.scoped(() => {
          const stride = n + gap - 1;
          const [a, b, c] = [m * k, k * n, m * stride + 8].map((count, i) => randomArray(count, i));
          const expected = c.map((value, at) => {
            const [i, j] = [Math.floor(at / stride), at % stride];
            if (i >= m || j >= n) return value;
            let sum = accumulate ? value : 0;
            for (let l = 0; l < k; l++) sum += a[i * k + l] * b[l * n + j];
            return sum;
          });
          const [left, right, result] = [a, b, c].map((values) => arena.put(values));
          kernels.gemm(m, n, k, left, k, 1, right, n, result, stride, accumulate);
          assertClose(arena.f32(result, c.length), expected, 1e-6);
        });
      fc.assert(fc.property(size(9), size(40), size(6), size(3), fc.boolean(), check), {
        seed: 1,
        numRuns: 300,
      });
      arena.release();
    });
  }
});

describe('the choice of a build', () => {
  const run = (flags, lines, EQUISCATTER_SIMD = '') =>
    execFileSync(process.execPath, [...flags, '--import=tsx', '--input-type=module', '-e', lines], {
      env: { ...process.env, EQUISCATTER_SIMD },
      encoding: 'utf8',
    }).trim();
  const PRINT = `console.log((await import('./src/wasm/builds.js')).simdBuild())`;
  const ENABLE = `(await import('./src/cli/fast-kernels.js')).enableFastKernels();`;

  it('is the fastest in the command, unless the environment names another', () => {
    assert.equal(run([], ENABLE + PRINT), canJoin() ? 'wide' : 'relaxed');
    assert.equal(run([], ENABLE + PRINT, 'relaxed'), 'relaxed');
    assert.equal(run([], ENABLE + PRINT, 'plain'), 'plain');
  });

  it("is wide in the library only under the host's flag, and where that works", function () {
    if (!canJoin()) this.skip();
    assert.equal(run([], PRINT), 'relaxed');
    assert.equal(run([JOINING_FLAG], PRINT), 'wide');
    assert.equal(run(['--disable-wasm-trap-handler'], ENABLE + PRINT), 'relaxed');
  });

  it('falls back if the wide product is wrong', function () {
    if (!canJoin()) this.skip();
    // The plain build rounds otherwise.
    const spoil = `const { default: probe } = await import('./src/wasm/generated/probe.js'); probe.wide = probe.plain;`;
    assert.equal(run([], spoil + ENABLE + PRINT), 'relaxed');
  });

  it('refuses an unknown name', () => {
    const { env } = process;
    process.env = { EQUISCATTER_SIMD: 'narrow' };
    try {
      assert.throws(preferredBuild, { code: 'bad-option' });
    } finally {
      process.env = env;
    }
  });
});

describe('V8', () => {
  const TRACING = [
    '--trace-wasm-revectorize',
    '--no-liftoff',
    '--no-wasm-lazy-compilation',
    '--wasm-num-compilation-tasks=0',
  ];
  const compile = 'new WebAssembly.Module(fs.readFileSync(0))';

  for (const file of readdirSync('assembly').filter((name) => name !== 'linalg')) {
    it(`joins every pair of halves in the wide build of ${file}`, async function () {
      if (!canJoin()) this.skip();
      const {
        default: { wide },
      } = await import(`../../src/wasm/generated/${file}.js`);
      const trace = execFileSync(process.execPath, [JOINING_FLAG, ...TRACING, '-e', compile], {
        input: Buffer.from(wide, 'base64'),
        encoding: 'utf8',
        maxBuffer: 2 ** 28,
      });
      const decisions = [...trace.matchAll(/Save: (\d+), cost: (\d+)/g)];
      assert.ok(decisions.length > 0 && decisions.every(([, save, cost]) => +save > +cost));
      // Conversions to float64 are stored side by side too, but are no vectors.
      assert.equal(/.*(?<!PromoteLowF32x4\])\n.*Build tree failed/.exec(trace)?.[0], undefined);
    });
  }
});
