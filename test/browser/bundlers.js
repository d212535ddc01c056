// Each way to ship an application, with no setting that concerns equiscatter. Each builds
// `<root>/main.js` into `<root>/site`, minified, and resolves to the folder to serve.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { pageWithScript } from './browser.js';

function withPage(site) {
  writeFileSync(`${site}/index.html`, pageWithScript('main.js'));
  return site;
}

export const BUNDLERS = {
  async Vite(root) {
    const { build } = await import('vite');
    withPage(root);
    await build({
      root,
      configFile: false,
      logLevel: 'error',
      build: { outDir: 'site', reportCompressedSize: false },
    });
    return `${root}/site`;
  },

  async webpack(root) {
    const { default: webpack } = await import('webpack');
    const config = {
      mode: 'production',
      context: root,
      entry: './main.js',
      output: { path: `${root}/site` },
      performance: false,
    };
    const stats = await promisify(webpack)(config);
    if (stats.hasErrors() || stats.hasWarnings())
      throw new Error(stats.toString('errors-warnings'));
    return withPage(`${root}/site`);
  },

  async rollup(root) {
    const { rollup } = await import('rollup');
    const { nodeResolve } = await import('@rollup/plugin-node-resolve');
    const { minify } = await import('rollup-plugin-esbuild');
    const bundle = await rollup({
      input: `${root}/main.js`,
      plugins: [nodeResolve(), minify({ sourceMap: false })],
      onwarn(warning) {
        throw new Error(warning.message);
      },
    });
    await bundle.write({ dir: `${root}/site` });
    return withPage(`${root}/site`);
  },

  async 'a plain module script'(root) {
    cpSync(`${root}/../node_modules/equiscatter/dist`, `${root}/site/lib`, { recursive: true });
    const source = readFileSync(`${root}/main.js`, 'utf8')
      .replace("'equiscatter'", "'./lib/index.js'")
      .replace("'equiscatter/worker'", "'./lib/workers/browser-client.js'");
    writeFileSync(`${root}/site/main.js`, source);
    return withPage(`${root}/site`);
  },
};
