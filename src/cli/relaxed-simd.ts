import { setFlagsFromString } from 'node:v8';

/**
 * V8 has fused multiply-add for WebAssembly behind a flag until 11.4, which means in Node 20. The
 * flag holds for every thread of the process. Call this before any kernel is compiled.
 */
export function enableRelaxedSimd(): void {
  const [major, minor] = process.versions.v8.split('.').map(Number);
  const behindFlag = major === 11 && minor < 4;
  if (behindFlag && process.env.EQUISCATTER_SIMD !== 'plain') {
    setFlagsFromString('--experimental-wasm-relaxed-simd');
  }
}
