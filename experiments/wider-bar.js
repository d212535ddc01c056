// Training scales a cascade's error bar on both kinds of object together. Real objects are all off the grid,
// where it errs more, so a shipped bar is widened until it holds there.
import { reconstruct } from 'equiscatter';
import { openDataset } from 'equiscatter/node';
import { stageParameters } from '../src/network/cascade/index.js';
import { mediumChannels } from '../src/network/cascade/settings.js';
import { quantile } from '../src/numerics/vectors.js';
import { barRatios, COVERAGE, scaleBar } from '../src/training/cascade/error-bar.js';
import { fineTestSet } from './moved-media.js';

/** No training or test set has it. */
const SEED = 4;

export const barSet = (lab, family, count) =>
  fineTestSet(lab, family, count, { name: `seed_${SEED}`, seed: SEED });

/** Changes `model`'s weights. */
export async function widenBar(model, data) {
  const dataset = await openDataset(data.path);
  const ratios = [];
  for (let index = 0; index < dataset.count; index++) {
    const { medium: truth, measurement } = dataset.read(index);
    const options = { model, trust: false, onWarning() {} };
    const { medium, errorBar } = await reconstruct(measurement, options);
    ratios.push(barRatios({ ...medium, errorBar }, truth.eta));
  }
  dataset.close();
  const { name } = stageParameters(model.config).at(-1);
  const factor = Math.max(1, quantile(ratios.flat(), COVERAGE));
  scaleBar(model.weights[name].values, mediumChannels(model.config) + 1, factor);
  return model;
}
