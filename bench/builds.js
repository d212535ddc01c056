// Other processes time the other builds, since V8's flags hold for a whole process.
import { JOINING_FLAG, simdBuild } from '../src/wasm/builds.js';

/** This process's, and beside the wide one that of four lanes. */
export const builds = () => (simdBuild() === 'wide' ? ['wide', 'relaxed'] : [simdBuild()]);

/** What Node needs to run a program with that build. */
export const launching = (build = simdBuild()) => ({
  flags: [
    ...(process.versions.v8.startsWith('11.3') ? ['--experimental-wasm-relaxed-simd'] : []),
    ...(build === 'wide' ? [JOINING_FLAG] : []),
  ],
  env: { ...process.env, EQUISCATTER_SIMD: build },
});
