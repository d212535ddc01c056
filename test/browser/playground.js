import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { readDataset } from 'equiscatter';
import { buildPlayground } from '../../scripts/build-playground.js';
import { Project } from '../package/install.js';
import { useBrowser } from './browser.js';

/** Call inside `describe`. Opens the playground without its slow methods, and gives what a user does to it. */
export function usePlayground(onPage) {
  const open = useBrowser();
  let site, page;

  const slowMethods = (on) => page.getByLabel('Run the slow methods').setChecked(on);
  const openPage = (options) => open(site.folder, { reducedMotion: 'reduce', ...options });

  before(async () => {
    await buildPlayground((site = new Project()).folder);
    onPage((page = await openPage()));
    await slowMethods(false);
  });
  after(() => site?.remove());

  async function download(selector) {
    const [file] = await Promise.all([page.waitForEvent('download'), page.click(selector)]);
    return readFileSync(await file.path());
  }

  return {
    download,
    openPage,
    slowMethods,
    downloadSample: async () => (await readDataset(await download('#save-data'))).read(0),
    press: (name) => page.getByRole('button', { name, exact: true }).click(),
    waitForText: (selector, hasText) => page.locator(selector, { hasText }).waitFor(),

    /** The page's first training. Its clock moves by `tick` ms at each reading, so that a busy machine takes as many steps. */
    async startTraining(tick) {
      const started = page.waitForEvent('worker');
      await page.getByRole('button', { name: 'Train', exact: true }).click();
      const worker = await started;
      await worker.evaluate((tick) => {
        let now = performance.now();
        performance.now = () => (now += tick);
      }, tick);
    },

    /** A method's error as a fraction, once it has one. */
    async errorOf(method) {
      const score = await page.locator(`#${method} .error:not(:empty)`).textContent();
      assert.match(score, /% error/);
      return parseFloat(score) / 100;
    },

    /** `files` are bytes or text by name. */
    async drop(files) {
      const encoded = Object.entries(files).map(([name, bytes]) => [
        name,
        Buffer.from(bytes).toString('base64'),
      ]);
      await page.evaluate((encoded) => {
        const dataTransfer = new DataTransfer();
        for (const [name, text] of encoded)
          dataTransfer.items.add(
            new File([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))], name),
          );
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
      }, encoded);
    },
  };
}
