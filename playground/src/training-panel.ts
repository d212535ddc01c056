// Step 6: generates a small dataset and trains on it.
import {
  type EquiscatterError,
  type GenerateOptions,
  MEDIA_FAMILIES,
  type MediaFamily,
  type Model,
  type Sample,
  type TrainOptions,
} from 'equiscatter';
import type { EquiscatterWorker } from 'equiscatter/worker';
import { chosenBackend } from './backend.js';
import { addOptions, byId, messageOf, percent } from './dom.js';
import { offerDownload } from './download.js';
import { drawLossChart, type Curves } from './loss-chart.js';
import type { Outcome } from './outcome.js';
import { NO_DATA, type Problem } from './scene.js';
import { fileThread, lazyThread } from './threads.js';
import { inLabels } from './wording.js';

/** Not the seed of the objects shown above, so that those stay unseen. */
const TRAINING_SEED = 1;
/** Training objects reach this much beyond the contrast that a measurement showed. */
const CONTRAST_MARGIN = 1.2;

export interface Surroundings {
  current(): Promise<Problem | undefined>;
  /** The best guess at its object. */
  estimate(): Outcome | undefined;
  /** Resolves to what became of the model. */
  offerModel(name: string, model: Model): Promise<string>;
}

/** The rig above, and for the user's own data the grid and the contrast of their answer. */
function likeAbove(problem: Problem, estimate?: Outcome): Partial<GenerateOptions> {
  const { measurement, scene, rows, medium = estimate?.medium } = problem;
  if (rows || estimate?.echo) throw new Error('No network makes a volume or a picture of echoes.');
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

/** One step on one object shows whether the network will take the data above, before time is spent on it. */
async function rehearse(
  worker: EquiscatterWorker,
  { measurement }: Problem,
  sample: Sample,
  options: TrainOptions,
): Promise<void> {
  const task = { signal: options.signal, backend: 'wasm' as const, onWarning() {} };
  try {
    const model = await worker.train([sample], { ...options, ...task, epochs: 1, validation: 0 });
    await worker.reconstruct(measurement, { ...task, model, trust: false });
  } catch (error) {
    // Any other failure is that of so raw a network, or comes again in the real training.
    if ((error as EquiscatterError).code !== 'model-mismatch') return;
    const hint = options.model === 'cascade' ? '' : ' A cascade takes more rigs.';
    throw new Error(
      `This network cannot take the data above. ${inLabels(messageOf(error))}${hint}`,
    );
  }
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
    const count = Number(choice('samples'));
    const problem = await surroundings.current();
    if (!problem) throw new Error(NO_DATA);
    const like = likeAbove(problem, surroundings.estimate());
    const objects = { ...like, media: family, count, seed: TRAINING_SEED, signal, onWarning() {} };
    const samples: Sample[] = [];
    for await (const sample of worker.generate(objects)) {
      if (samples.push(sample) === 1) await rehearse(worker, problem, sample, { model, signal });
      report(`Simulating object ${samples.length} of ${count}…`, samples.length / count);
    }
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
    report(`Trained${score}. Trying it on the data above…`, 1);
    const fate = await surroundings.offerModel(`yours (${family})`, trained);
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
      report(signal.aborted ? 'Cancelled.' : `Could not train. ${inLabels(messageOf(error))}`, 0);
    }
    running = undefined;
    button.textContent = 'Train';
  });

  addOptions(byId('train-family'), MEDIA_FAMILIES);
  offerDownload(save, () => ['model.safetensors', fileThread.serializeModel(trained!)]);
  new ResizeObserver(() => drawLossChart(chart, curves)).observe(chart);
}
