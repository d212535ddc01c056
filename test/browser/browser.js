import assert from 'node:assert/strict';
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { findChromium, launchChromium } from '../../scripts/chromium.js';
import { serveFolder } from '../../scripts/static-server.js';
import { Project } from '../package/install.js';
import { need } from '../support/requirements.js';

/**
 * Call inside `describe`. Gives `open(folder, options)`, which serves a folder and opens its
 * index.html. An uncaught error or a missing file on any page fails the suite.
 */
export function useBrowser() {
  const [servers, faults] = [[], []];
  let browser;

  before(async function () {
    need(this, findChromium(), 'Chromium, on PATH or in the variable CHROMIUM');
    browser = await launchChromium();
  });

  after(async () => {
    await browser?.close();
    for (const server of servers) server.close();
    assert.deepEqual(faults, []);
  });

  return async function open(folder, { headers, ...options } = {}) {
    const server = await serveFolder(folder, 0, undefined, headers);
    servers.push(server);
    const page = await browser.newPage(options);
    page.setDefaultTimeout(100_000);
    page.on('pageerror', (error) => faults.push(error.stack));
    page.on('response', (response) => response.ok() || faults.push(`No ${response.url()}`));
    await page.goto(server.url);
    return page;
  };
}

export function pageWithScript(source) {
  return `<!doctype html><link rel="icon" href="data:,"><script type="module" src="${source}"></script>`;
}

// The policy that docs/browsers.md gives.
const STRICTEST_POLICY = `<meta http-equiv="Content-Security-Policy" content="script-src 'self' blob: 'wasm-unsafe-eval'">`;

/** Call inside `describe`. Gives the folder of a page that has all of dist/ in `globalThis.api`. */
export function useLibrarySite() {
  let site;
  before(() => {
    cpSync('dist', (site = new Project()).folder, { recursive: true });
    writeFileSync(site.path('index.html'), STRICTEST_POLICY + pageWithScript('main.js'));
    writeFileSync(
      site.path('main.js'),
      `import * as library from './index.js';
       import * as workers from './workers/browser-client.js';
       globalThis.api = { ...library, ...workers };`,
    );
  });
  after(() => site?.remove());
  return () => site.folder;
}

/** Writes a page that runs test/browser/apps/`name`.js, bundled from the source, into `folder`. */
export async function buildApp(name, folder) {
  await build({
    entryPoints: [`test/browser/apps/${name}.js`],
    outdir: folder,
    bundle: true,
    splitting: true,
    format: 'esm',
    logLevel: 'error',
  });
  writeFileSync(join(folder, 'index.html'), pageWithScript(`${name}.js`));
}

/** Call inside `describe`. Gives the folder of such a page. */
export function useApp(name) {
  let site;
  before(() => buildApp(name, (site = new Project()).folder));
  after(() => site?.remove());
  return () => site.folder;
}

/** Calls a function of the page's `globalThis.app`. */
export const call = (page, name, argument) =>
  page.evaluate(([name, argument]) => globalThis.app[name](argument), [name, argument]);
