// A user's TypeScript. It is compiled against the installed package, never run.
import { createMedium, reconstruct, simulate, type Medium } from 'equiscatter';
import * as api from 'equiscatter';
import { openDataset } from 'equiscatter/node';
import { createWorker } from 'equiscatter/worker';
import type * as InBrowsers from './node_modules/equiscatter/dist/workers/browser-client.js';

const measurement = await simulate(createMedium('smooth'));
export const angles: number = measurement.angles;
export const medium: Medium = (await reconstruct(measurement)).medium;
export const count: number = (await openDataset(['data.h5'])).count;
export const sameInBrowsers: typeof InBrowsers.createWorker = createWorker;
export const download = new Blob([
  await api.encodeDataset([{ measurement }]),
  await api.encodeReconstruction(medium),
  api.encodeVolume([medium]),
  api.plotMedia([{ title: 'Answer', medium }]),
  api.plotAnswers([{ medium, measurement }]),
  api.serializeModel(await api.train([], { onCheckpoint: (bytes) => void new Blob([bytes]) })),
]);

// @ts-expect-error There is no such family.
createMedium('cubes');
// @ts-expect-error There is no such method.
await (await createWorker()).reconstruct(measurement, { method: 'guess' });
