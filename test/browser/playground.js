import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describeFile, encodeDataset, readDataset } from 'equiscatter';
import { buildPlayground } from '../../scripts/build-playground.js';
import { Project } from '../package/install.js';
import { smallSample } from '../support/small-ring.js';
import { useBrowser } from './browser.js';

export const smallDataset = async (options) =>
  encodeDataset([await smallSample(options)], { format: 'npz' });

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

  /** The bytes, with the file's `name`. */
  async function download(selector) {
    const [file] = await Promise.all([page.waitForEvent('download'), page.click(selector)]);
    return Object.assign(readFileSync(await file.path()), { name: file.suggestedFilename() });
  }

  /** The old results are out of sight from a drop until the new files have taken their place. */
  const arrival = () => page.locator('body:not(.arriving)').waitFor();
  const press = (name) => page.getByRole('button', { name, exact: true }).click();
  const waitForText = (selector, hasText) => page.locator(selector, { hasText }).waitFor();

  /** `files` are bytes or text by name. */
  async function beginDrop(files) {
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
  }

  return {
    download,
    openPage,
    slowMethods,
    downloadSample: async () => (await readDataset(await download('#save-data'))).read(0),
    arrival,
    beginDrop,
    press,
    waitForText,
    alert: (text) => waitForText('[role=alert]', text),
    drop: (files) => beginDrop(files).then(arrival),
    provenanceOf: async (selector) => (await describeFile(await download(selector))).provenance,
    slots: () =>
      Promise.all(['data', 'empty', 'before', 'rig'].map((id) => page.textContent(`#lab-${id}`))),

    async type(label, text) {
      await page.locator('#lab-settings').evaluate((settings) => (settings.open = true));
      await page.getByLabel(label, { exact: true }).fill(text);
      await page.keyboard.press('Tab');
    },

    /** Files and folders from the disk, as a file manager hands them over. */
    async dropPaths(files) {
      const session = await page.context().newCDPSession(page);
      const seen = await page.evaluateHandle(() => ({
        drop: new Promise((resolve) => addEventListener('drop', () => resolve(), { once: true })),
      }));
      const drag = { x: 9, y: 9, data: { items: [], files, dragOperationsMask: 1 } };
      for (const type of ['dragEnter', 'dragOver', 'drop'])
        await session.send('Input.dispatchDragEvent', { type, ...drag });
      await seen.evaluate(({ drop }) => drop);
      await arrival();
    },

    /** The text that is written below a picture as it is downloaded. */
    async captionOf(selector) {
      const written = await page.evaluateHandle(() => {
        const [lines, { prototype }] = [[], CanvasRenderingContext2D];
        const { fillText } = prototype;
        prototype.fillText = function (text, ...place) {
          if (!this.canvas.isConnected) lines.push(text);
          fillText.call(this, text, ...place);
        };
        return lines;
      });
      await download(selector);
      return (await written.jsonValue()).join(' ');
    },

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
      const label = page.locator(`#${method} .error:not(:empty)`);
      await label.waitFor();
      const score = await label.textContent();
      assert.match(score, /% error/);
      return parseFloat(score) / 100;
    },
  };
}
