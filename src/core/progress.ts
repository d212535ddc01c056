// One fraction for work whose stages are not known in advance, since each answer's score decides what runs next.
import type { Progress, TaskOptions } from './types.js';

type Listener = TaskOptions['onProgress'];

/** The stage of a rough inversion on a small grid, which tests a cause of doubt. */
export const TRIAL_STAGE = 'trial';
/** Of a trial's stages, where any other counts as 1. */
const TRIAL_WORK = 0.15;
/** The work that is taken to be still ahead, however much has been done. So the fraction never runs out. */
const WORK_AHEAD = 1;

const shareAfter = (work: number): number => work / (work + WORK_AHEAD);

/** Adds the `fraction` to the counts of consecutive stages. It never falls, and stays below 1. */
export function withFraction(onProgress: Listener): Listener {
  let last: Progress | undefined;
  let [begun, ended] = [0, 0];
  return (
    onProgress &&
    ((progress) => {
      const { stage, done, total } = progress;
      if (stage !== last?.stage || total !== last.total || done < last.done)
        [begun, ended] = [ended, ended + (stage === TRIAL_STAGE ? TRIAL_WORK : 1)];
      last = progress;
      const [from, to] = [begun, ended].map(shareAfter);
      const fraction = Math.min(to, from + (to - from) * (done / total || 0));
      return onProgress({ ...progress, fraction });
    })
  );
}

/** Runs `work` with such a listener, and reports the fraction 1 once it has succeeded. */
export async function asOneTask<Options extends TaskOptions, Result>(
  options: Options,
  work: (options: Options) => Promise<Result>,
): Promise<Result> {
  const { onProgress } = options;
  if (!onProgress) return work(options);
  let last: Progress = { stage: 'reconstruct', done: 0, total: 1 };
  const result = await work({
    ...options,
    onProgress: withFraction((progress) => onProgress((last = progress))),
  });
  onProgress({ stage: last.stage, done: last.total, total: last.total, fraction: 1 });
  return result;
}

/** Of a job over `total` samples. */
export const afterSamples = (stage: string, done: number, total: number): Progress => ({
  stage,
  done,
  total,
  fraction: done / total,
});
