// `universal` beside full-waveform inversion, on rigs and objects that its training did not draw.
import { reconstruct, relativeError } from 'equiscatter';
import { toChannels } from '../src/core/channels.js';
import { createRandom } from '../src/core/random.js';
import { mean, median } from '../src/numerics/vectors.js';
import { barRatios } from '../src/training/cascade/error-bar.js';
import { drawScene } from '../src/training/universal/scenes.js';
import { readModel, shippedModel } from './models.js';
import { drawPlainScene } from './plain-scenes.js';
import { inTurn, percent } from './table.js';

/** They take turns. Training has met 48, 64 and 96. */
const SIZES = [40, 48, 56, 64, 72, 80, 44, 60, 100, 128];
const NO_FLAWS = { gain: 0, position: 0, speed: 0, pattern: 0 };
const withFlaws = (flaws) => (random, size) =>
  drawScene(random, { size, flaws: { ...NO_FLAWS, ...flaws }, finerGrid: true });
const RIGS = {
  'all kinds': withFlaws({}),
  'gains off by 3%, positions by λ/50': withFlaws({ gain: 0.03, position: 1 / 50 }),
  'plain scenes': drawPlainScene,
};

const rounded = (value) => +value.toPrecision(4);

async function invert({ medium: truth, measurement, options }, method) {
  const before = process.cpuUsage();
  const answer = await reconstruct(measurement, {
    ...options,
    ...method,
    trust: false,
    onWarning() {},
  });
  const { user, system } = process.cpuUsage(before);
  const { medium, errorBar } = answer;
  const ratios = errorBar && barRatios({ ...medium, errorBar }, toChannels(truth));
  return {
    error: rounded(relativeError(medium, truth)),
    seconds: rounded((user + system) / 1e6),
    ...(ratios && {
      coverage: rounded(ratios.filter((ratio) => ratio <= 1).length / ratios.length),
    }),
  };
}

/** Both methods on each rig, or nothing if one is not yet recorded. */
async function trials(lab, model, name, count) {
  const results = await inTurn([...Array(count).keys()], (index) =>
    lab.figure(`${model.name} on rig ${index}, ${name}`, [model], async () => {
      const scene = await RIGS[name](createRandom('test rig', index), SIZES[index % SIZES.length]);
      return {
        fwi: await invert(scene, { method: 'fwi' }),
        learnt: await invert(scene, { model: await readModel(model) }),
      };
    }),
  );
  return results.every(Boolean) ? results : undefined;
}

export const anyRig = (lab, budget) =>
  inTurn(Object.keys(RIGS), async (name) => {
    const model = shippedModel(lab, budget, 'universal');
    const all = await trials(lab, model, name, budget.universal.rigs);
    if (!all) return { rigs: name };
    const ratios = (part) => all.map(({ fwi, learnt }) => learnt[part] / fwi[part]);
    const coverages = all.flatMap(({ learnt }) => learnt.coverage ?? []);
    return {
      rigs: name,
      FWI: percent(mean(all.map(({ fwi }) => fwi.error))),
      '`universal`': percent(mean(all.map(({ learnt }) => learnt.error))),
      'ratio: median': median(ratios('error')).toFixed(2),
      worst: Math.max(...ratios('error')).toFixed(2),
      'left to FWI': all.length - coverages.length,
      'inside the bar': percent(mean(coverages)),
      'ratio of times': median(ratios('seconds')).toFixed(2),
    };
  });
