// Step 6: generates a small dataset and trains on it.
import {
  type GenerateOptions,
  MEDIA_FAMILIES,
  type MediaFamily,
  type Medium,
  type Model,
  type Sample,
  type TrainOptions,
} from 'equiscatter';
import type { EquiscatterWorker } from 'equiscatter/worker';
import { chosenBackend } from './backend.js';
import { addOptions, byId, messageOf, offerDownload, percent } from './dom.js';
import { drawLossChart, type Curves } from './loss-chart.js';
import { NO_DATA, type Problem, SIZE } from './scene.js';
import { fileThread, lazyThread } from './threads.js';
import { inLabels } from './wording.js';

/** Not the seed of the objects shown above, so that those stay unseen. */
const TRAINING_SEED = 1;
/** An empty picture has an error of 1. */
const NOTHING_LEARNT = 0.9;
/** Training objects reach this much beyond the contrast that a measurement showed. */
const CONTRAST_MARGIN = 1.2;

export interface Surroundings {
  current(): Promise<Problem | undefined>;
  /** The best guess at its object. */
  estimate(): Medium | undefined;
  /** Resolves to what became of the model. */
  offerModel(name: string, model: Model): Promise<string>;
}

/** The rig above, and for the user's own data the grid and the contrast of their answer. */
async function likeAbove({ current, estimate }: Surroundings): Promise<Partial<GenerateOptions>> {
  const problem = await current();
  if (!problem) throw new Error(NO_DATA);
  const { measurement, scene, medium = estimate() } = problem;
  if (!medium) throw new Error('The answer above sets the grid and the contrast, so wait for it.');
  const { frequencies } = measurement;
  const acquisition =
    'rig' in measurement
      ? { rig: measurement.rig, measured: measurement.measured }
      : { angles: measurement.angles, radius: measurement.radius };
  const [low, high] = [Math.min, Math.max].map(
    (pick) => CONTRAST_MARGIN * medium.eta.reduce((a, b) => pick(a, b)),
  );
  const contrastRange = scene.files && ([Math.max(low, -0.9), high] as [number, number]);
  return { ...acquisition, frequencies, size: medium.size, contrastRange };
}

const choice = (id: string): string => byId<HTMLSelectElement>(`train-${id}`).value;

function report(text: string, share: number): void {
  byId('train-status').textContent = text;
  byId<HTMLProgressElement>('train-progress').value = share;
}

async function generateSamples(worker: EquiscatterWorker, options: GenerateOptions) {
  const count = Number(choice('samples'));
  const samples: Sample[] = [];
  for await (const sample of worker.generate({
    count,
    size: SIZE,
    seed: TRAINING_SEED,
    ...options,
    onWarning() {},
  })) {
    samples.push(sample);
    report(`Simulating object ${samples.length} of ${count}…`, samples.length / count);
  }
  return samples;
}

export function startTrainingPanel(surroundings: Surroundings): void {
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
    // Only a cascade takes another rig than the full ring.
    const like = model === 'cascade' && (await likeAbove(surroundings));
    const samples = await generateSamples(worker, { ...like, media: family, signal });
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
    save.disabled = false;
    const fate =
      error && error > NOTHING_LEARNT
        ? 'It has learnt next to nothing, so it is not used. Give it more time.'
        : await surroundings.offerModel(`yours (${family})`, trained);
    report(`Finished${score}. ${fate}`, 1);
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
      report(signal.aborted ? 'Cancelled.' : `Training failed: ${inLabels(messageOf(error))}`, 0);
    }
    running = undefined;
    button.textContent = 'Train';
  });

  addOptions(byId('train-family'), MEDIA_FAMILIES);
  offerDownload(save, 'model.safetensors', () => fileThread.serializeModel(trained!));
  new ResizeObserver(() => drawLossChart(chart, curves)).observe(chart);
}
