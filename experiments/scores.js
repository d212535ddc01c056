// A cascade's errors over a test set, and how often its error bar holds.
import { addNoise, relativeError } from 'equiscatter';
import { openDataset } from 'equiscatter/node';
import { createWorkerPool } from 'equiscatter/worker';
import { mean } from '../src/numerics/vectors.js';
import { barRatios } from '../src/training/cascade/error-bar.js';
import { readModel } from './models.js';
import { fineTestSet } from './moved-media.js';

async function measure(data, model, level, workers) {
  const [dataset, pool] = [await openDataset(data.path), await createWorkerPool({ workers })];
  const read = (index) => ({
    measurement: addNoise(dataset.read(index).measurement, { level, index }),
  });
  const options = { model: await readModel(model), trust: false, onWarning() {} };
  const errors = [];
  let [covered, nodes] = [0, 0];
  for await (const { medium, errorBar } of pool.reconstructAll({ ...dataset, read }, options)) {
    const truth = dataset.read(errors.length).medium;
    errors.push(relativeError(medium, truth));
    const ratios = barRatios({ ...medium, errorBar }, truth.eta);
    covered += ratios.filter((ratio) => ratio <= 1).length;
    nodes += ratios.length;
  }
  dataset.close();
  await pool.close();
  errors.sort((a, b) => a - b);
  const figures = {
    mean: mean(errors),
    median: errors[errors.length >> 1],
    worst: errors.at(-1),
    coverage: covered / nodes,
  };
  return Object.fromEntries(
    Object.entries(figures).map(([name, value]) => [name, +value.toPrecision(4)]),
  );
}

/** Resolves to `{ mean, median, worst, coverage }`, or to an empty object if that is not yet recorded. */
export async function scores(lab, data, model, noise = 0) {
  const key = `scores of ${model.name} on ${data.name} with noise ${noise}`;
  return (
    (await lab.figure(key, [data, model], () => measure(data, model, noise, lab.workers))) ?? {}
  );
}

export const scoresByKind = async (lab, budget, family, model) => ({
  offGrid: await scores(lab, fineTestSet(lab, family, budget.offGridTests), model),
  onGrid: await scores(lab, lab.testSet(family, budget.tests), model),
});
