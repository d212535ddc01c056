import type { TaskOptions } from '../../core/types.js';

/** `cost` is in proportion to the time of one of its iterations. */
export interface PlannedStage {
  iterations: number;
  cost: number;
}

/**
 * Reports the iterations of consecutive stages as one count. Later ones are far dearer than the first,
 * so the time left comes from the pace at which cost has been worked off.
 */
export function createCounter(
  { onProgress }: Pick<TaskOptions, 'onProgress'>,
  plan: PlannedStage[],
): (stage: number) => (done: number) => void {
  const before = (stage: number, weigh: (one: PlannedStage) => number): number =>
    plan.slice(0, stage).reduce((sum, one) => sum + one.iterations * weigh(one), 0);
  const total = before(plan.length, () => 1);
  const totalCost = before(plan.length, ({ cost }) => cost);
  let last: { stage: number; done: number; time: number } | undefined;
  const timed = { seconds: 0, cost: 0 };
  return (stage) => (done) => {
    const time = performance.now();
    const cost = plan[stage]?.cost ?? 0;
    if (last?.stage === stage) {
      timed.seconds += (time - last.time) / 1000;
      timed.cost += (done - last.done) * cost;
    }
    last = { stage, done, time };
    const costLeft = totalCost - before(stage, (one) => one.cost) - done * cost;
    onProgress?.({
      stage: 'waveform inversion',
      // The last stage may go beyond its plan.
      done: before(stage, () => 1) + Math.min(done, plan[stage]?.iterations ?? 0),
      total,
      ...(timed.cost > 0 && { secondsLeft: (Math.max(0, costLeft) * timed.seconds) / timed.cost }),
    });
  };
}
