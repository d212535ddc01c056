import type { TaskOptions } from '../../core/types.js';

/** `cost` is in proportion to the time of one of its iterations. */
export interface PlannedGroup {
  iterations: number;
  cost: number;
}

/**
 * Reports the iterations of consecutive groups of frequencies as one count. Later ones are far dearer than the first,
 * so the time left comes from the pace at which cost has been worked off.
 */
export function createCounter(
  { onProgress }: Pick<TaskOptions, 'onProgress'>,
  plan: PlannedGroup[],
): (group: number) => (done: number) => void {
  const before = (group: number, weigh: (one: PlannedGroup) => number): number =>
    plan.slice(0, group).reduce((sum, one) => sum + one.iterations * weigh(one), 0);
  const total = before(plan.length, () => 1);
  const totalCost = before(plan.length, ({ cost }) => cost);
  let last: { group: number; done: number; time: number } | undefined;
  const timed = { seconds: 0, cost: 0 };
  return (group) => (done) => {
    const time = performance.now();
    const cost = plan[group]?.cost ?? 0;
    if (last?.group === group) {
      timed.seconds += (time - last.time) / 1000;
      timed.cost += (done - last.done) * cost;
    }
    last = { group, done, time };
    const costLeft = totalCost - before(group, (one) => one.cost) - done * cost;
    onProgress?.({
      stage: 'waveform inversion',
      // The last group may go beyond its plan.
      done: before(group, () => 1) + Math.min(done, plan[group]?.iterations ?? 0),
      total,
      ...(timed.cost > 0 && { secondsLeft: (Math.max(0, costLeft) * timed.seconds) / timed.cost }),
    });
  };
}
