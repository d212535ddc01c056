// WebGL on a real GPU beside wasm on one core, in the same page. It needs EQUISCATTER_GPU.
import { findChromium, GPU, launchChromium } from '../../scripts/chromium.js';
import { serveFolder } from '../../scripts/static-server.js';
import { buildApp, call } from '../../test/browser/browser.js';
import { Project } from '../../test/package/install.js';

const NETWORKS = [
  { model: 'uncompressed', size: 80, batchSize: 8 },
  { model: 'uncompressed', size: 80, batchSize: 32 },
  { model: 'uncompressed', size: 160, batchSize: 8 },
  { model: 'uncompressed', preset: 'paper', size: 80, batchSize: 8 },
  { model: 'compressed', size: 80, batchSize: 8 },
  { model: 'compressed', preset: 'paper', size: 80, batchSize: 8 },
  { model: 'wbbn', size: 80, batchSize: 8 },
  { model: 'fno', size: 80, batchSize: 8 },
];
const SHIPPED = ['paper', 'general'];

const inferenceRow = (network, { wasm, webgl, distance }) => ({
  network,
  'wasm (ms)': wasm.later,
  'WebGL (ms)': webgl.later,
  'WebGL, the first (ms)': webgl.first,
  '× wasm': wasm.later / webgl.later,
  distance: distance.toExponential(0),
});

export default async function measure() {
  if (!GPU || !findChromium()) return [];
  const site = new Project();
  await buildApp('timing', site.folder);
  const [server, browser] = await Promise.all([serveFolder(site.folder), launchChromium()]);
  async function onNewPage(name, argument) {
    const page = await browser.newPage();
    await page.goto(server.url);
    return call(page, name, argument).finally(() => page.close());
  }
  const [inferences, steps] = [[], []];
  try {
    const renderer = await onNewPage('renderer');
    for (const options of NETWORKS) {
      const { training, inference } = await onNewPage('timeNetwork', options);
      const { wasm, webgl, auto } = training;
      const network = [options.model, options.preset, options.size].filter(Boolean).join(' ');
      inferences.push(inferenceRow(network, inference));
      steps.push({
        network,
        batch: options.batchSize,
        'wasm (ms)': wasm.step,
        'WebGL (ms)': webgl.step,
        '× wasm': wasm.step / webgl.step,
        'last losses differ by': Math.abs(webgl.loss / wasm.loss - 1).toExponential(0),
        'auto takes': auto.backend,
      });
    }
    for (const name of SHIPPED)
      inferences.push(inferenceRow(`the shipped ${name}`, await onNewPage('timeShipped', name)));
    return [
      { title: `One picture, on ${renderer}`, rows: inferences },
      { title: 'One training step', rows: steps },
    ];
  } finally {
    await browser.close();
    server.close();
    site.remove();
  }
}
