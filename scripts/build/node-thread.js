import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

const SCRIPT_URL = /new URL\(\s*(['"])(\.[^'"]+)\.[jt]s\1,\s*import\.meta\.url\s*\)/g;

/** Keeps `new URL('./worker.js', import.meta.url)` right, whichever chunk it ends up in. */
export function nodeThread() {
  return {
    name: 'node-thread',
    transform(code, id) {
      return code.replace(SCRIPT_URL, (match, _quote, stem) => {
        const script = resolve(dirname(id), `${stem}.ts`);
        if (!existsSync(script)) return match;
        const reference = this.emitFile({ type: 'chunk', id: script });
        return `new URL(import.meta.ROLLUP_FILE_URL_${reference}, import.meta.url)`;
      });
    },
    resolveFileUrl: ({ relativePath }) => `'${relativePath.replace(/^(?!\.)/, './')}'`,
  };
}
