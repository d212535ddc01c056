// V8's flags for faster kernels. Each holds for every thread of the process.
import { setFlagsFromString } from 'node:v8';
import { canJoin, JOINING_FLAG, type SimdBuild, withProbe } from '../wasm/builds.js';

const productIn = (build: SimdBuild): number => withProbe(build, ({ multiply }) => multiply(1));

/** The flag is experimental, so it stays on only if a small product keeps its bits. */
function joinVectors(): void {
  const expected = productIn('relaxed');
  // Only the optimizing compiler joins, and V8 would start with the other.
  setFlagsFromString(`${JOINING_FLAG} --no-liftoff`);
  const agrees = productIn('wide') === expected;
  setFlagsFromString('--liftoff');
  if (agrees) process.execArgv.push(JOINING_FLAG);
  else setFlagsFromString(JOINING_FLAG.replace('--', '--no-'));
}

/** Call this before any kernel is compiled. */
export function enableFastKernels(): void {
  // Fused multiply-add is behind a flag until V8 11.4, which means in Node 20.
  const [major, minor] = process.versions.v8.split('.').map(Number);
  if (major === 11 && minor < 4) setFlagsFromString('--experimental-wasm-relaxed-simd');
  const wanted = (process.env.EQUISCATTER_SIMD || 'wide') === 'wide';
  if (wanted && !process.execArgv.includes(JOINING_FLAG) && canJoin()) joinVectors();
}
