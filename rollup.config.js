import { existsSync } from 'node:fs';
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import esbuild from 'rollup-plugin-esbuild';

const entries = ['index', 'node/index', 'node/worker', 'cli/main'].filter((name) =>
  existsSync(`src/${name}.ts`),
);

export default {
  input: Object.fromEntries(entries.map((name) => [name, `src/${name}.ts`])),
  output: { dir: 'dist', format: 'es', chunkFileNames: 'chunks/[name].js' },
  external: (id) => /^[@a-z]/.test(id) && !id.startsWith('src/'),
  plugins: [nodeResolve(), commonjs(), esbuild()],
};
