// The work that the networks give to WebGL, counted in Chromium with drawing switched off.
import { findChromium, launchChromium } from '../../scripts/chromium.js';
import { serveFolder } from '../../scripts/static-server.js';
import { buildApp, call } from '../../test/browser/browser.js';
import { Project } from '../../test/package/install.js';

const CASES = [
  { model: 'uncompressed', size: 80 },
  { model: 'compressed', size: 80 },
  { model: 'uncompressed', preset: 'paper', size: 80 },
  { model: 'compressed', preset: 'paper', size: 80 },
  { model: 'uncompressed', size: 320 },
];

export default async function measure() {
  if (!findChromium()) return [];
  const site = new Project();
  await buildApp('webgl-work', site.folder);
  const [server, browser] = await Promise.all([serveFolder(site.folder), launchChromium()]);
  const [inferences, steps] = [[], []];
  try {
    for (const options of CASES) {
      const page = await browser.newPage();
      await page.goto(server.url);
      const counts = await call(page, 'count', { ...options, batchSize: 8 });
      await page.close();
      const { inference, training, dataBytes } = counts;
      const network = { network: `${options.model} ${options.preset ?? ''}`, size: options.size };
      inferences.push({
        ...network,
        draws: inference.draws,
        'uploads beyond the data (kB)': (inference.uploadedBytes - dataBytes) / 1e3,
        'host (ms)': inference.milliseconds,
      });
      steps.push({
        ...network,
        draws: training.draws,
        'read-backs': training.readBacks,
        shaders: training.shaders,
        'textures (MB)': training.textureBytes / 1e6,
        'allocated anew (MB)': training.allocatedBytes / 1e6,
        'host (ms)': training.milliseconds,
      });
    }
  } finally {
    await browser.close();
    server.close();
    site.remove();
  }
  return [
    { title: 'WebGL: one inference', rows: inferences },
    { title: 'WebGL: one training step, batch 8', rows: steps },
  ];
}
