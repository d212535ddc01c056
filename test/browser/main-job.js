// One pass through the package. It runs unchanged in Node and in any browser, so their results can be compared.
import {
  createMedium,
  encodeDataset,
  plotMedia,
  readDataset,
  reconstruct,
  resolveBackend,
} from 'equiscatter';
import { createWorker, createWorkerPool } from 'equiscatter/worker';

export async function runMainJob() {
  const etaOf = async (answer) => [...(await answer).medium.eta];
  const worker = await createWorker();
  const medium = createMedium('triangles-10');
  const simulated = await worker.simulate(medium);
  const dataset = await readDataset(await encodeDataset([{ medium, measurement: simulated }]));
  const { measurement } = dataset.read(0);
  dataset.close();

  const pool = await createWorkerPool({ workers: 2 });
  const samples = [];
  for await (const sample of pool.generate({ media: 'smooth', size: 16, count: 8 }))
    samples.push(sample);
  const losses = [];
  const onProgress = ({ loss }) => losses.push(loss);
  const model = await pool.train(samples, { epochs: 12, width: 4, backend: 'wasm', onProgress });
  await pool.close();

  const small = samples[0].measurement;
  const own = (backend) => etaOf(reconstruct(small, { model, backend, trust: false }));
  const hasWebGL = await resolveBackend('webgl').then(Boolean, () => false);
  const results = {
    onPage: await etaOf(reconstruct(measurement, { trust: false })),
    inWorker: await etaOf(worker.reconstruct(measurement, { trust: false })),
    inverted: await etaOf(
      worker.reconstruct(small, { method: 'fwi', iterations: 3, trust: false }),
    ),
    picture: [...plotMedia([{ title: 'Object', medium }]).subarray(0, 24)],
    losses,
    own: { wasm: await own('wasm'), webgl: hasWebGL && (await own('webgl')) },
  };
  await worker.close();
  return results;
}
