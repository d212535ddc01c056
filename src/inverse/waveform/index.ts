import { sinogramOf } from '../../core/geometry.js';
import type { Medium } from '../../core/types.js';
import type { Invert } from '../method.js';
import type { Problem } from '../problem.js';
import { rytov } from '../rytov/method.js';
import { continuation, polish, type Position, type Resuming } from './continuation.js';
import type { WaveformOptions } from './method.js';
import { type Inversion, withInversion } from './setup.js';
import type { Unknowns } from './unknowns.js';

/** A checkpoint holds a material's maps, whatever unknowns a release makes of them. */
function inUnknowns({ position, onPosition }: Resuming, { fromMaps, toMaps }: Unknowns): Resuming {
  const changed = (from: Position, change: typeof toMaps): Position => ({
    ...from,
    start: change(from.start),
    x: change(from.x),
  });
  return {
    position: position && changed(position, fromMaps),
    onPosition: onPosition && ((reached) => onPosition(changed(reached, toMaps))),
  };
}

/** An object that fills a sinogram delays the wave by many cycles, so an empty start would skip some. */
async function ownStart(
  problem: Problem,
  { known, material, settings: { size, signal } }: Inversion,
): Promise<Medium | undefined> {
  if (known || !sinogramOf(problem.measurement)) return known;
  const options = { absorbing: material.absorbing };
  return (await rytov.run({ ...problem, size, options }, { signal, onWarning() {} })).medium;
}

export const runWaveformInversion: Invert<WaveformOptions & { refine?: boolean }> = (
  problem,
  task,
) => {
  const initial = task.start?.medium ?? problem.options.initial;
  return withInversion(problem, task, initial, async (inversion) => {
    const { groups, settings, unknowns, unknownsOf } = inversion;
    // Where nothing scattered, the answer is empty whatever the start.
    const refining = initial && groups.length > 0;
    const start = unknownsOf(refining ? initial : await ownStart(problem, inversion));
    const resuming = inUnknowns(task.resume?.(settings.size) ?? {}, unknowns);
    // The user's own start is to change as little as it can. One that the driver doubts goes through all frequencies.
    const isToBeKept = refining && (problem.options.initial || problem.options.refine);
    const polished = isToBeKept && (await polish(groups.at(-1)!, start, settings, resuming));
    return polished || continuation(groups, start, settings, resuming);
  });
};
