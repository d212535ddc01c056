// Starts the browser thread from blob URLs, so that no bundler or CDN has a script path to get right.
// Its code arrives through the page's own import(), and it asks for each lazy chunk when needed.
import { THREAD_CHUNKS } from './thread-chunks.js';

/** A chunk keeps one URL, or a thread would run two copies of it. */
const urls = new Map<string, string>();

async function chunkUrl(name: string): Promise<string> {
  const { load, imports = [] } = THREAD_CHUNKS[name];
  const [module, importUrls] = await Promise.all([load(), Promise.all(imports.map(chunkUrl))]);
  if (!urls.has(name)) {
    const source = imports.reduce(
      (text, imported, i) => text.replaceAll(`'./${imported}';`, `'${importUrls[i]}';`),
      module.default,
    );
    urls.set(name, URL.createObjectURL(new Blob([source], { type: 'text/javascript' })));
  }
  return urls.get(name)!;
}

async function answer(name: string): Promise<object> {
  try {
    const { isData, load } = THREAD_CHUNKS[name];
    return isData ? { module: { default: (await load()).default } } : { url: await chunkUrl(name) };
  } catch (error) {
    return { failure: `A part of equiscatter (${name}) did not load: ${error}` };
  }
}

export async function launchThread(): Promise<Worker> {
  const worker = new Worker(await chunkUrl('main.js'), { type: 'module', name: 'equiscatter' });
  worker.addEventListener('message', async ({ data, ports }) => {
    if (data?.wantedChunk) ports[0].postMessage(await answer(data.wantedChunk));
  });
  return worker;
}
