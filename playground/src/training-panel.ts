// Step 6: generates a small dataset and trains on it.
import {
  MEDIA_FAMILIES,
  type MediaFamily,
  type Model,
  type Sample,
  type TrainOptions,
} from 'equiscatter';
import type { EquiscatterWorker } from 'equiscatter/worker';
import { selectAntennas } from './antennas.js';
import { chosenBackend } from './backend.js';
import { addOptions, byId, messageOf, offerDownload, percent } from './dom.js';
import { drawLossChart, type Curves } from './loss-chart.js';
import { chosenSelection } from './rig-panel.js';
import { SIZE } from './scene.js';
import { fileThread, lazyThread } from './threads.js';

/** Not the seed of the objects shown above, so that those stay unseen. */
const TRAINING_SEED = 1;

const choice = (id: string): string => byId<HTMLSelectElement>(`train-${id}`).value;

function report(text: string, share: number): void {
  byId('train-status').textContent = text;
  byId<HTMLProgressElement>('train-progress').value = share;
}

async function generateSamples(worker: EquiscatterWorker, media: MediaFamily, signal: AbortSignal) {
  const count = Number(choice('samples'));
  const samples: Sample[] = [];
  for await (const sample of worker.generate({
    media,
    count,
    size: SIZE,
    seed: TRAINING_SEED,
    signal,
    onWarning() {},
  })) {
    samples.push(sample);
    report(`Simulating object ${samples.length} of ${count}…`, samples.length / count);
  }
  return samples;
}

export function startTrainingPanel(onModel: (name: string, model: Model) => void): void {
  const [button, save] = ['train', 'save-model'].map(byId<HTMLButtonElement>);
  const chart = byId<HTMLCanvasElement>('loss');
  const thread = lazyThread();
  let curves: Curves = { training: [], validation: [] };
  let running: AbortController | undefined;
  let trained: Model | undefined;

  const onProgress: TrainOptions['onProgress'] = (progress) => {
    const { step, loss, validationError, secondsLeft, done, total } = progress;
    if (!(loss > 0)) return;
    curves.training.push([step, loss]);
    if (validationError && validationError !== curves.validation.at(-1)?.[1]) {
      curves.validation.push([step, validationError]);
    }
    report(
      `Step ${step}, loss ${loss.toPrecision(3)}, ${Math.ceil(secondsLeft)} s left.`,
      done / total,
    );
    drawLossChart(chart, curves);
  };

  async function train(worker: EquiscatterWorker, signal: AbortSignal): Promise<void> {
    const family = choice('family') as MediaFamily;
    const model = choice('model') as TrainOptions['model'];
    const minutes = Number(choice('seconds')) / 60;
    // Only a cascade takes less than the full ring.
    const selection = model === 'cascade' ? chosenSelection() : { every: 1, opening: 0 };
    const samples = (await generateSamples(worker, family, signal)).map((sample) => ({
      ...sample,
      measurement: selectAntennas(sample.measurement, selection),
    }));
    report('Preparing the network…', 0);
    trained = await worker.train(samples, {
      model,
      minutes,
      backend: chosenBackend(),
      signal,
      onProgress,
    });
    const error = curves.validation.at(-1)?.[1];
    const score = error ? ` with ${percent(error)} error on unseen objects` : '';
    report(`Finished${score}. It is now the model in use above.`, 1);
    save.disabled = false;
    onModel(`yours (${family})`, trained);
  }

  button.addEventListener('click', async () => {
    if (running) return running.abort();
    const { signal } = (running = new AbortController());
    button.textContent = 'Cancel';
    drawLossChart(chart, (curves = { training: [], validation: [] }));
    report('Starting…', 0);
    try {
      await thread((worker) => train(worker, signal));
    } catch (error) {
      report(signal.aborted ? 'Cancelled.' : `Training failed: ${messageOf(error)}`, 0);
    }
    running = undefined;
    button.textContent = 'Train';
  });

  addOptions(byId('train-family'), MEDIA_FAMILIES);
  offerDownload(save, 'model.safetensors', () => fileThread.serializeModel(trained!));
  new ResizeObserver(() => drawLossChart(chart, curves)).observe(chart);
}
