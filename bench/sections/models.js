// What each model costs as the grid grows.
import { describeModel } from '../../src/network/index.js';
import { timeNetwork } from '../network-timing.js';
import { triangleSamples } from '../samples.js';

export default async function measure() {
  const rows = [];
  for (const size of [60, 80, 120, 160]) {
    const samples = await triangleSamples(4, size);
    for (const name of ['uncompressed', 'compressed']) {
      const { model, training, inference } = await timeNetwork(
        samples,
        { model: name },
        { steps: 4 },
      );
      const projection = Object.entries(model.weights).filter(
        ([key]) => !key.startsWith('filter/'),
      );
      rows.push({
        size,
        model: name,
        parameters: describeModel(model).parameters,
        'of them before the filter': projection.reduce(
          (sum, [, { values }]) => sum + values.length,
          0,
        ),
        'inference, ms': inference,
        'training, ms': training,
      });
    }
  }
  return [{ title: 'Both models by size: per sample, one core', rows }];
}
