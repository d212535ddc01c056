// The simulated laboratories, each loaded when it is asked for.
import { checkChoice } from '../../core/checks.js';
import type { TaskOptions } from '../../core/types.js';
import { refuseUnknownOptions } from '../../core/unknown-options.js';
import type { Example } from './bench.js';

export type { Example };

const EXAMPLES = {
  microwave: () => import('./microwave.js'),
  ultrasound: () => import('./ultrasound.js'),
  sinogram: () => import('./sinogram.js'),
  tissue: () => import('./tissue.js'),
  echoes: () => import('./echoes.js'),
  change: () => import('./change.js'),
  stack: () => import('./stack.js'),
};

export type ExampleName = keyof typeof EXAMPLES;

/** Simulates the files that a laboratory's instrument would save. */
export async function createExample(
  name: ExampleName,
  options: TaskOptions = {},
): Promise<Example> {
  checkChoice('example', name, Object.keys(EXAMPLES));
  refuseUnknownOptions(options, {});
  return (await EXAMPLES[name]()).makeExample(options);
}
