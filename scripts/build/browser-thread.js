// Bundlers disagree on how to find a dependency's worker script, but all follow import(). So the
// browser thread is bundled on its own, and each of its chunks becomes a lazy module that exports
// the chunk's source as a string. src/workers/launcher.ts turns those into blob URLs.
import { basename } from 'node:path';
import { rollup } from 'rollup';

const TABLE = '\0thread-chunks';
const SOURCE = '\0thread/';

/** The shipped models. The page sends these, so that the package holds each only once. */
const DATA_MODULE = /generated.model-/;

/** Stands in for import() inside the thread. */
function importFromPage(specifier) {
  return new Promise((resolve, reject) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = ({ data: { url, module, failure } }) => {
      port1.close();
      if (failure) reject(new Error(failure));
      else resolve(url ? import(url) : module);
    };
    postMessage({ wantedChunk: specifier.replace('./', '') }, [port2]);
  });
}

async function bundleThread(input, plugins) {
  const dataModules = new Map();
  const relayImports = {
    name: 'relay-imports',
    async resolveDynamicImport(specifier, importer) {
      const resolved = typeof specifier === 'string' && (await this.resolve(specifier, importer));
      if (!resolved || !DATA_MODULE.test(resolved.id)) return null;
      const name = `data:${basename(resolved.id)}`;
      dataModules.set(name, resolved.id);
      return { id: name, external: true };
    },
    renderDynamicImport: () => ({ left: `${importFromPage.name}(`, right: ')' }),
  };
  const bundle = await rollup({ input: { main: input }, plugins: [relayImports, ...plugins] });
  const { output } = await bundle.generate({
    chunkFileNames: '[name].js',
    hoistTransitiveImports: false,
    outro: (chunk) => (chunk.dynamicImports.length > 0 ? String(importFromPage) : ''),
  });
  return { chunks: output, dataModules };
}

function tableSource({ chunks, dataModules }) {
  const loader = (id) => `load: () => import(${JSON.stringify(id)})`;
  const rows = [
    ...chunks.map(
      ({ fileName, imports }) =>
        `'${fileName}': { imports: ${JSON.stringify(imports)}, ${loader(SOURCE + fileName)} }`,
    ),
    ...[...dataModules].map(([name, id]) => `'${name}': { isData: true, ${loader(id)} }`),
  ];
  return `export const THREAD_CHUNKS = {\n${rows.join(',\n')}\n};`;
}

/** Implements src/workers/thread-chunks.d.ts. `plugins` compile the thread. */
export function browserThread(input, plugins) {
  let thread;
  return {
    name: 'browser-thread',
    resolveId(id) {
      if (id === './thread-chunks.js') return TABLE;
      return id.startsWith(SOURCE) ? id : null;
    },
    async load(id) {
      if (id === TABLE) return tableSource((thread = await bundleThread(input, plugins)));
      if (!id.startsWith(SOURCE)) return null;
      const { code } = thread.chunks.find(({ fileName }) => SOURCE + fileName === id);
      return `export default ${JSON.stringify(code)};`;
    },
  };
}

export const isThreadChunk = (chunk) => chunk.facadeModuleId?.startsWith(SOURCE);
