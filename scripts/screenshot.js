// Retakes the README's picture of the playground, once every method has answered.
import { mkdirSync } from 'node:fs';
import { buildPlayground } from './build-playground.js';
import { launchChromium } from './chromium.js';
import { serveFolder } from './static-server.js';

const path = 'docs/images/playground.png';
const site = await buildPlayground();
const browser = await launchChromium();
const server = await serveFolder(site);
try {
  // A still wave leaves the processor to the methods, whose times are in the picture.
  const page = await browser.newPage({
    viewport: { width: 1280, height: 800 },
    reducedMotion: 'reduce',
  });
  await page.goto(server.url);
  await page.locator('#fwi .error:not(:empty)').waitFor({ timeout: 300_000 });
  const methods = await page.locator('section:has(#methods)').boundingBox();
  const clip = { x: 0, y: 0, width: 1280, height: Math.ceil(methods.y + methods.height + 12) };
  mkdirSync('docs/images', { recursive: true });
  await page.screenshot({ path, fullPage: true, clip });
  console.log(`Wrote ${path}.`);
} finally {
  await browser.close();
  server.close();
}
