// Writes src/network/generated: the shipped models as base64 modules, and a private copy of
// TensorFlow.js. The copy keeps its engine off the global object, so that a host application's own
// tfjs is untouched, and it has no Node imports and no .wasm file to find.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const OUTPUT = 'src/network/generated';
const EMPTY = 'export default undefined; export const wasmWorkerContents = undefined;';

/** A loader that makes each [old, new] replacement in a file. */
function patched(replacements) {
  return ({ path }) => ({
    contents: replacements.reduce(
      (source, [old, replacement]) => {
        const changed = source.replace(old, replacement);
        if (changed === source) throw new Error(`${path} no longer contains ${old}`);
        return changed;
      },
      readFileSync(path, 'utf8'),
    ),
  });
}

const privateCopy = {
  name: 'private-tfjs',
  setup(bundler) {
    bundler.onResolve({ filter: /^(fs|path|crypto)$/ }, ({ path }) => ({
      path,
      namespace: 'empty',
    }));
    bundler.onLoad({ filter: /.*/, namespace: 'empty' }, () => ({ contents: EMPTY }));
    // src/network/engine supplies the platform; threads would need COOP and COEP headers.
    bundler.onLoad(
      { filter: /platform_(node|browser)\.js$|threaded-simd(\.worker)?\.js$/ },
      () => ({ contents: EMPTY }),
    );
    bundler.onLoad(
      { filter: /tfjs-core.dist.global_util\.js$/ },
      patched([['let globalNameSpace;', 'let globalNameSpace = {};']]),
    );
    // As published, a failure to instantiate is never reported, and the backend's start never ends.
    bundler.onLoad(
      { filter: /tfjs-backend-wasm.dist.backend_wasm\.js$/ },
      patched([
        ['createInstantiateWasmFunc(path)', 'createInstantiateWasmFunc(reject, path)'],
        ['createInstantiateWasmFunc(getPath', 'createInstantiateWasmFunc(reject, getPath'],
        [/callback\(output\.instance, output\.module\);\s*\}\)/, '$&.catch(reject)'],
      ]),
    );
  },
};

rmSync(OUTPUT, { recursive: true, force: true });
mkdirSync(OUTPUT, { recursive: true });
await build({
  entryPoints: Object.fromEntries(
    ['core', 'wasm', 'webgl', 'cpu'].map((name) => [`tfjs-${name}`, `scripts/tfjs/${name}.js`]),
  ),
  outdir: OUTPUT,
  chunkNames: 'tfjs-[hash]',
  bundle: true,
  splitting: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  legalComments: 'none',
  banner: { js: '/*! TensorFlow.js, Copyright Google LLC, Apache License 2.0 */' },
  define: { process: 'undefined', __filename: 'undefined', __dirname: '""' },
  loader: { '.wasm': 'base64' },
  plugins: [privateCopy],
  logLevel: 'error',
});

const declarations = {
  core: "export * from '@tensorflow/tfjs-core';",
  wasm: "export { setWasmPaths } from '@tensorflow/tfjs-backend-wasm';\nexport const binary: string;",
  webgl: "export { MathBackendWebGL } from '@tensorflow/tfjs-backend-webgl';",
};
for (const [name, text] of Object.entries(declarations))
  writeFileSync(`${OUTPUT}/tfjs-${name}.d.ts`, `${text}\n`);

const models = readdirSync('models').flatMap((file) => /^(.+)\.safetensors$/.exec(file)?.[1] ?? []);
for (const name of models) {
  const text = readFileSync(`models/${name}.safetensors`).toString('base64');
  writeFileSync(
    `${OUTPUT}/model-${name}.ts`,
    `const bytes: string = '${text}';\nexport default bytes;\n`,
  );
}
const loaders = models.map((name) => `  '${name}': () => import('./model-${name}.js'),\n`).join('');
writeFileSync(
  `${OUTPUT}/models.ts`,
  `export const models: Record<string, () => Promise<{ default: string }>> = {\n${loaders}};\n`,
);
