import { reconstructVolume } from '../../src/jobs/volume.js';
import { assertClose } from '../support/numerics.js';
import { bead, framesOf, rowsOf, turningRig } from '../support/volumes.js';
import { useBrowser, useLibrarySite } from './browser.js';

describe('a volume in Chromium @slow', () => {
  const open = useBrowser();
  const site = useLibrarySite();

  it('is as in Node, on the page, in a worker and on a pool', async () => {
    const rig = turningRig({ pixels: 20, views: 16 });
    const rows = rowsOf(framesOf([bead([0.3, -0.2, 0.2], [1, 1.37])], rig), rig);
    const page = await open(site());
    const volumes = await page.evaluate(
      async (measurements) => {
        const { api } = globalThis;
        const samples = measurements.map((one) => ({
          measurement: { ...one, data: Float32Array.from(one.data) },
        }));
        const threads = [await api.createWorker(), await api.createWorkerPool({ workers: 2 })];
        const found = [];
        for (const host of [api, ...threads])
          found.push([...(await host.reconstructVolume(samples)).volume.eta]);
        await Promise.all(threads.map((one) => one.close()));
        return found;
      },
      rows.map(({ measurement }) => ({ ...measurement, data: [...measurement.data] })),
    );
    const { volume } = await reconstructVolume(rows);
    for (const eta of volumes) assertClose(eta, volume.eta, 1e-3);
    await page.close();
  });
});
