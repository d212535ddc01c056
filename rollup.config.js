// Bundles every dependency, so that dist/ runs as it is in a browser, with no import map.
import { existsSync, readdirSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { dts } from 'rollup-plugin-dts';
import esbuild from 'rollup-plugin-esbuild';
import { browserThread, isThreadChunk } from './scripts/build/browser-thread.js';
import { leanGeotiff } from './scripts/build/lean-geotiff.js';
import { nodeThread } from './scripts/build/node-thread.js';
import { notices } from './scripts/build/notices.js';

const PUBLIC_ENTRIES = [
  'index',
  'layers/index',
  'node/index',
  'node/worker-client',
  'workers/browser-client',
];
const PROGRAMS = ['cli/main', 'node/worker'];

// A file for each area lets an application's bundler drop the unused ones whole.
const AREAS = readdirSync('src').map((area) => `${area}/index`);

const inputs = (names) =>
  Object.fromEntries(
    names.map((name) => [name, `src/${name}.ts`]).filter(([, path]) => existsSync(path)),
  );

const PREBUILT = /generated.(tfjs-|h5wasm)/;

const compile = () => [
  leanGeotiff(),
  nodeResolve({ browser: true, preferBuiltins: true }),
  commonjs({ include: /node_modules/ }),
  esbuild({ target: 'es2022', sourceMap: false, exclude: /node_modules|generated.*\.js$/ }),
  {
    // These are large and already bundled, so that shaking them takes long and saves nothing.
    name: 'prebuilt',
    transform: (_code, id) => (PREBUILT.test(id) ? { moduleSideEffects: 'no-treeshake' } : null),
  },
  {
    name: 'json',
    transform: (code, id) => (id.endsWith('.json') ? `export default ${code};` : null),
  },
];

function onwarn(warning) {
  // Left alone, a missing import would fail only on a user's machine.
  if (warning.code === 'UNRESOLVED_IMPORT') throw new Error(warning.message);
  if (!warning.message.includes('node_modules')) console.warn(warning.message);
}

const code = {
  input: inputs([...PUBLIC_ENTRIES, ...PROGRAMS, ...AREAS]),
  output: {
    dir: 'dist',
    chunkFileNames: (chunk) => `${isThreadChunk(chunk) ? 'thread' : 'chunks'}/[name].js`,
    hoistTransitiveImports: false,
    minifyInternalExports: false,
  },
  preserveEntrySignatures: 'exports-only',
  external: isBuiltin,
  onwarn,
  plugins: [
    browserThread('src/workers/browser-thread.ts', compile()),
    ...compile(),
    nodeThread(),
    notices(),
  ],
};

const types = {
  input: inputs(PUBLIC_ENTRIES),
  output: { dir: 'dist', chunkFileNames: 'chunks/[name].d.ts' },
  external: (id) => isBuiltin(id) || id === '@tensorflow/tfjs',
  onwarn,
  plugins: [dts({ respectExternal: true, compilerOptions: { noCheck: true } })],
};

export default ({ configTypes }) => (configTypes ? types : code);
