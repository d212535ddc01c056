import assert from 'node:assert/strict';
import { copyFileSync, mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { createMedium, reconstruct, relativeError, simulate } from 'equiscatter';
import { Project } from '../package/install.js';
import { assertClose } from '../support/numerics.js';
import { useBrowser } from './browser.js';
import { BUNDLERS } from './bundlers.js';

describe('applications built from the packed tarball @slow', function () {
  this.timeout(300_000);
  const open = useBrowser();
  let project, inNode;

  before(async () => {
    await (project = new Project()).installPacked();
    const truth = createMedium('triangles-10');
    inNode = (await reconstruct(await simulate(truth), { trust: false })).medium;
    assert.ok(relativeError(inNode, truth) < 0.5);
  });
  after(() => project?.remove());

  function build(bundler, app) {
    const root = mkdtempSync(project.path('app-'));
    copyFileSync(new URL(`apps/${app}`, import.meta.url), `${root}/main.js`);
    return BUNDLERS[bundler](root);
  }

  async function runInBrowser(site) {
    const page = await open(site);
    return page.evaluate(() => globalThis.run()).finally(() => page.close());
  }

  for (const bundler of Object.keys(BUNDLERS)) {
    it(`simulate and reconstruct on the page and in a worker, with ${bundler}`, async () => {
      const results = await runInBrowser(await build(bundler, 'reconstruct.js'));
      assert.equal(results.length, 2);
      for (const { eta, backend } of results) {
        assertClose(eta, inNode.eta, 1e-3);
        assert.equal(backend, 'wasm');
      }
    });
  }

  for (const bundler of ['Vite', 'webpack', 'rollup']) {
    it(`stay under 100 kB gzipped if they only simulate, with ${bundler}`, async () => {
      const site = await build(bundler, 'simulate.js');
      // Lazy chunks count too.
      const scripts = readdirSync(site, { recursive: true })
        .filter((name) => name.endsWith('.js'))
        .map((name) => readFileSync(`${site}/${name}`, 'utf8'));
      const size = scripts.reduce((sum, script) => sum + gzipSync(script).length, 0);
      console.log(`      ${bundler}: ${(size / 1000).toFixed(1)} kB gzipped`);
      assert.ok(size < 100_000);
      assert.doesNotMatch(scripts.join(), /tfjs|_tfengine|HDF5|valibot|safetensors/);
      const { data } = await simulate(createMedium('smooth', { size: 16 }));
      assertClose(await runInBrowser(site), data, 1e-4);
    });
  }
});
