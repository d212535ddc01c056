// Times the default network on one backend.
import { type Backend, createMedium, createPredictor, simulate, train } from 'equiscatter';

const BATCH_SIZE = 8;
const REPEATS = 3;
/** On WebGL the first step is checked on wasm, and the second uploads the tables again. */
const UNTIMED_STEPS = 2;
/** A backend that is this slow has lost anyway, and is timed once. */
const PATIENCE_MS = 1000;

/** The least time of a few calls, after one that compiles. */
async function leastTime(work: () => Promise<unknown>): Promise<number> {
  await work();
  let least = Infinity;
  for (let i = 0; i < REPEATS && (i === 0 || least < PATIENCE_MS); i++) {
    const start = performance.now();
    await work();
    least = Math.min(least, performance.now() - start);
  }
  return least;
}

/** Milliseconds for one picture, and for a training step of eight samples. */
export async function timeBackend(backend: Backend): Promise<{ picture: number; step: number }> {
  const medium = createMedium('smooth');
  const measurement = await simulate(medium);
  const samples = Array(BATCH_SIZE).fill({ medium, measurement });
  const recipe = { batchSize: BATCH_SIZE, validation: 0 };

  const stop = new AbortController();
  let [last, step] = [NaN, Infinity];
  let steps = 0;
  function onProgress(): void {
    if (++steps < UNTIMED_STEPS) return;
    const now = performance.now();
    step = Math.min(step, now - last || Infinity);
    last = now;
    if (step > PATIENCE_MS && step < Infinity) stop.abort();
  }
  await train(samples, {
    ...recipe,
    epochs: UNTIMED_STEPS + REPEATS,
    backend,
    signal: stop.signal,
    onProgress,
  }).catch((error) => {
    if (!stop.signal.aborted) throw error;
  });

  const model = await train(samples, { ...recipe, epochs: 1, backend: 'wasm' });
  const predictor = await createPredictor(model, { backend });
  const picture = await leastTime(() => predictor.predict(measurement)).finally(predictor.dispose);
  return { picture, step };
}
