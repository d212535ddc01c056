// The paper's uncompressed network as its text starts it: from random weights, and on unweighted data.
import { train } from 'equiscatter';
import { openDataset } from 'equiscatter/node';
import { createRandom } from '../src/core/random.js';
import { glorot } from '../src/network/initializers.js';
import { loadArchitecture } from '../src/network/registry.js';
import { writeModel } from './models.js';

/** An untrained model for `train --from`. */
export const glorotStart = (lab, data) =>
  lab.file(`glorot_${data.name.replace('.h5', '.safetensors')}`, [data], async (path) => {
    const dataset = await openDataset(data.path);
    // One step, for the configuration that the data call for.
    const { config } = await train(dataset, { preset: 'paper', epochs: 1e-9, validation: 0 });
    dataset.close();
    delete config.settings.gain;
    const parameters = (await loadArchitecture(config.architecture)).parameters(config);
    const weights = parameters.map(({ name, shape, initialize }) => {
      const start = name.startsWith('projection/') ? glorot(name, shape).initialize : initialize;
      return [name, { shape, values: start(createRandom('start', 0, name)) }];
    });
    writeModel(path, { config, weights: Object.fromEntries(weights) });
  });
