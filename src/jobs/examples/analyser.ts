// A scene as a network analyser would save it.
import type { Random } from '../../core/random.js';
import type { TaskOptions } from '../../core/types.js';
import { recordFields, type Scene } from './bench.js';

const PAIRS_A_LINE = 4;

/** Touchstone texts. `noise` is that of each part of each S-parameter. */
export async function recordSweeps(
  scene: Scene,
  noise: number,
  random: Random,
  task: TaskOptions,
): Promise<{ withObject: string; empty: string }> {
  const { frequencies } = scene;
  const fields = await recordFields(scene, random, task);
  const ports = Math.sqrt(fields.empty.length / (2 * frequencies.length));

  /** A row of the matrix is a receiver, and an analyser's time runs as exp(+iωt). */
  function touchstone(data: Float32Array): string {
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
  return { withObject: touchstone(fields.withObject), empty: touchstone(fields.empty) };
}
