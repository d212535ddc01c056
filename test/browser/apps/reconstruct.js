import { createMedium, reconstruct, simulate } from 'equiscatter';
import { createWorker } from 'equiscatter/worker';

async function recover(api) {
  const measurement = await api.simulate(createMedium('triangles-10'));
  const { medium, backend } = await api.reconstruct(measurement, { trust: false });
  return { eta: [...medium.eta], backend };
}

globalThis.run = async () => {
  const worker = await createWorker();
  const results = [await recover({ simulate, reconstruct }), await recover(worker)];
  await worker.close();
  return results;
};
