// A scene as a network analyser would save it.
import type { Random } from '../../core/random.js';
import type { TaskOptions } from '../../core/types.js';
import { recordFields, type Scene } from './bench.js';

const PAIRS_A_LINE = 4;

/** A row of the matrix is a receiver, and an analyser's time runs as exp(+iωt). `noise` is that of each part of each S-parameter. */
export function touchstone(
  data: Float32Array,
  frequencies: number[],
  noise: number,
  random: Random,
): string {
  const ports = Math.sqrt(data.length / (2 * frequencies.length));
  let text = '! Simulated by equiscatter\n# GHz S RI R 50';
  frequencies.forEach((frequency, f) => {
    for (let entry = 0; entry < ports ** 2; entry++) {
      const [receiver, source] = [Math.floor(entry / ports), entry % ports];
      const at = 2 * ((f * ports + source) * ports + receiver);
      if (entry % PAIRS_A_LINE === 0) text += entry === 0 ? `\n${frequency / 1e9}` : '\n ';
      for (const part of [data[at], -data[at + 1]])
        text += ` ${(part + noise * random.normal()).toExponential(5)}`;
    }
  });
  return `${text}\n`;
}

/** Touchstone texts. */
export async function recordSweeps(
  scene: Scene,
  noise: number,
  random: Random,
  task: TaskOptions,
): Promise<{ withObject: string; empty: string }> {
  const fields = await recordFields(scene, random, task);
  const [withObject, empty] = [fields.withObject, fields.empty].map((data) =>
    touchstone(data, scene.frequencies, noise, random),
  );
  return { withObject, empty };
}
