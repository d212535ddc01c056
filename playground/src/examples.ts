// A button for each simulated laboratory, for a visitor who has no files.
import type { ExampleName } from 'equiscatter';
import { type Bench, emptyBench } from './bench.js';
import { button, byId } from './dom.js';
import { entriesOf } from './settings.js';
import { sortFiles } from './sort-files.js';
import { fileThread } from './threads.js';

const LABELS: Record<ExampleName, string> = {
  microwave: 'Microwaves',
  tissue: 'Tissue in a tank',
  change: 'A change',
  ultrasound: 'Ultrasound',
  echoes: 'Echoes',
  sinogram: 'A sinogram',
  stack: 'A volume',
};

export function createExampleButtons(use: (name: ExampleName) => void): void {
  const labels = Object.entries(LABELS) as [ExampleName, string][];
  byId('lab-examples').append(...labels.map(([name, label]) => button(label, () => use(name))));
}

/** `truth` says what the object is. */
export async function exampleBench(name: ExampleName): Promise<{ bench: Bench; truth: string }> {
  const { files, rig, options, truth } = await fileThread.createExample(name);
  const contents = Object.entries({ ...files, 'rig.json': JSON.stringify(rig) });
  const slots = sortFiles(contents.map(([name, content]) => new File([content as BlobPart], name)));
  return { bench: { ...emptyBench(), ...slots, entries: entriesOf(options) }, truth };
}
