import { copyFileSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

const ENTRIES = ['index.html', 'style.css', 'src/main.ts', 'src/file-thread.ts'];

/** Builds the playground from dist/ into a static site, and resolves to its folder. */
export async function buildPlayground(outdir = 'playground/dist') {
  rmSync(outdir, { recursive: true, force: true });
  await build({
    entryPoints: ENTRIES.map((file) => `playground/${file}`),
    entryNames: '[name]',
    chunkNames: 'chunks/[name]-[hash]',
    loader: { '.html': 'copy', '.woff2': 'file' },
    outdir,
    bundle: true,
    splitting: true,
    format: 'esm',
    minify: true,
  });
  copyFileSync('dist/THIRD-PARTY-NOTICES.txt', `${outdir}/THIRD-PARTY-NOTICES.txt`);
  return outdir;
}
