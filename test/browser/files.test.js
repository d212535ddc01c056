import assert from 'node:assert/strict';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { createMedium, encodeDataset, readDataset, simulate } from 'equiscatter';
import { encode } from 'fast-png';
import { zlibSync } from 'fflate';
import { blocksOf } from '../../scripts/doc-blocks.js';
import { Project } from '../package/install.js';
import { assertClose } from '../support/numerics.js';
import { referenceFile } from '../support/requirements.js';
import { useBrowser, useLibrarySite } from './browser.js';

const plain = ({ medium, measurement }) => ({ eta: medium.eta, data: measurement.data });

describe('files in a browser @slow', () => {
  const open = useBrowser();
  const site = useLibrarySite();
  const requests = [];
  let page, sample;

  before(async () => {
    page = await open(site());
    page.on('request', (request) => requests.push(request.url()));
    const medium = createMedium('smooth', { size: 16 });
    sample = { medium, measurement: await simulate(medium) };
  });

  /** The last sample of the files, as the page reads it. */
  function readOnPage(files) {
    return page.evaluate(async (files) => {
      const dataset = await globalThis.api.readDataset(files);
      const { medium, measurement } = dataset.read(dataset.count - 1);
      dataset.close();
      return { eta: medium.eta, data: measurement.data };
    }, files);
  }

  for (const format of ['npz', 'mat', 'h5']) {
    it(`reads and writes .${format} as Node does`, async () => {
      assert.deepEqual(await readOnPage(await encodeDataset([sample], { format })), plain(sample));

      const written = await page.evaluate(
        ([sample, format]) => globalThis.api.encodeDataset([sample], { format }),
        [sample, format],
      );
      assert.deepEqual(plain((await readDataset(written)).read(0)), plain(sample));
    });
  }

  it("reads the authors' HDF5 files as Node does, loading HDF5 only then", async function () {
    const files = ['eta.h5', 'scatter.h5'].map((name) => ({
      name,
      bytes: new Uint8Array(readFileSync(referenceFile(this, `authors-layout/${name}`))),
    }));
    const expected = (await readDataset(files)).read(3);
    const hasLoadedHdf5 = () => requests.some((url) => /read-hdf5/.test(url));
    assert.ok(!hasLoadedHdf5());
    const { eta, data } = await readOnPage(files);
    assert.ok(hasLoadedHdf5());
    assert.deepEqual(eta, expected.medium.eta);
    assertClose(data, expected.measurement.data, 1e-6);
  });

  it('reads a PNG with y upwards', async () => {
    const data = new Uint8Array(16 * 16).fill(255, 0, 16);
    const eta = await page.evaluate(
      async (png) => (await globalThis.api.readMedia(png, { contrast: 0.5 })).read(0).eta,
      new Uint8Array(encode({ width: 16, height: 16, channels: 1, data })),
    );
    assert.deepEqual(eta, new Float32Array(16 * 16).fill(0.5, 15 * 16));
  });

  it('reads a compressed TIFF in a worker, loading its reader only then', async () => {
    const strip = zlibSync(Uint8Array.of(1, 2, 3, 4));
    // Width, height, bits, ZIP, black is zero, and where the strip starts and how long it is.
    const tags = Object.entries({
      256: 2,
      257: 2,
      258: 8,
      259: 8,
      262: 1,
      273: 98,
      279: strip.length,
    });
    const entries = tags.flatMap(([tag, value]) => [Number(tag), 3, 1, 0, value, 0]);
    const header = Uint16Array.of(0x4949, 42, 8, 0, tags.length, ...entries, 0, 0);
    const tiff = Uint8Array.of(...new Uint8Array(header.buffer), ...strip);
    assert.ok(!requests.some((url) => /tiff|deflate/.test(url)));
    const eta = await page.evaluate(
      ([bytes, library]) => {
        const code = `import { readMedia } from '${library}';
          onmessage = async ({ data }) => postMessage((await readMedia(data)).read(0).eta);`;
        const url = URL.createObjectURL(new Blob([code], { type: 'text/javascript' }));
        const worker = new Worker(url, { type: 'module' });
        worker.postMessage(bytes);
        return new Promise((resolve, reject) => {
          worker.onmessage = ({ data }) => resolve(data);
          worker.onerror = reject;
        });
      },
      [tiff, new URL('index.js', page.url()).href],
    );
    assert.deepEqual(eta, Float32Array.of(3, 4, 1, 2));
  });

  it('names the fault of a truncated HDF5 file', async () => {
    const code = await page.evaluate(
      (bytes) => globalThis.api.readDataset(bytes).catch((error) => error.code),
      (await encodeDataset([sample])).slice(0, 2000),
    );
    assert.equal(code, 'corrupt-file');
  });

  it('are all that the page without a bundler in the docs needs', async () => {
    const project = new Project();
    cpSync('dist', project.path('dist'), { recursive: true });
    const { code } = blocksOf('docs/browsers.md').find(({ language }) => language === 'html');
    writeFileSync(project.path('index.html'), `<link rel="icon" href="data:,">${code}`);
    const plain = await open(project.folder);
    await plain.waitForFunction(() => document.title);
    assert.equal(await plain.title(), 'Simulated at 2.5, 5, 10');
    project.remove();
  });
});
