// A shipped cascade's time and error by its number of stages, and its training on two workers beside one.
import { relativeError } from '../../src/core/metrics.js';
import { simulate } from '../../src/forward/index.js';
import { createMedium } from '../../src/media/index.js';
import { createPredictor, loadModel } from '../../src/network/index.js';
import { withCommand } from '../command.js';
import { fastest } from '../timing.js';

async function byStages() {
  const medium = createMedium('shepp-logan', { seed: 2 });
  const measurement = await simulate(medium);
  const predictor = await createPredictor(await loadModel('shepp-logan'));
  const rows = [];
  for (const stages of [0, 1, 2, 4, 6]) {
    const predict = () => predictor.predict(measurement, { stages });
    const error = 100 * relativeError(await predict(), medium);
    rows.push({ stages, ms: await fastest(predict), 'error, %': error });
  }
  predictor.dispose();
  return { title: 'The cascade shepp-logan on one phantom, one core', rows };
}

const byWorkers = () =>
  withCommand(({ run }) => {
    run('generate --media triangles --count 256 --out d.h5');
    const [one, two] = [1, 2].map(
      (workers) =>
        run(
          `train d.h5 --model cascade --epochs 8 --validation 0 --workers ${workers} --out m.safetensors`,
        ).seconds,
    );
    const rows = [{ '1 worker (s)': one, '2 workers (s)': two, 'speed-up': one / two }];
    return { title: 'Training a cascade: the whole command', rows };
  });

export default async () => [await byStages(), await byWorkers()];
