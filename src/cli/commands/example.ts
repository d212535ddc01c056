import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { badOption } from '../../core/errors.js';
import { createExample, type ExampleName } from '../../jobs/examples/index.js';
import { writeFileAtomic } from '../../node/files/atomic.js';
import { forShell } from '../flags.js';
import { claim } from '../footprint.js';
import { toFlags } from '../format.js';
import type { Terminal } from '../terminal.js';

/** One field a line. */
function formatRig(rig: object): string {
  const spaced = (value: unknown): string => JSON.stringify(value, null, 1).replace(/\n */g, ' ');
  const lines = Object.entries(rig).map(([name, value]) => `  "${name}": ${spaced(value)}`);
  return `{\n${lines.join(',\n')}\n}\n`;
}

export async function run(
  terminal: Terminal,
  flags: { out?: string },
  [name]: string[],
): Promise<void> {
  const { out = name } = flags;
  const { files, rig, truth, data, options } = await createExample(
    name as ExampleName,
    terminal.task,
  );
  const contents = Object.entries({ ...files, 'rig.json': formatRig(rig) });
  const missing = contents.filter(([file]) => !existsSync(join(out, file)));
  claim({ writes: missing.map(([file]) => join(out, file)) });
  // A user's own measurement could well have one of these names.
  for (const [file, content] of contents) {
    const path = join(out, file);
    if (existsSync(path) && !readFileSync(path).equals(Buffer.from(content)))
      throw badOption('out', `${path} exists, with other contents. Give another folder as --out.`);
  }
  for (const [file, content] of missing) await writeFileAtomic(join(out, file), content);
  const names = contents.map(([file]) => file);
  const reading = [data, ...toFlags({ rig: 'rig.json', ...options })].map(forShell).join(' ');
  const command = `equiscatter reconstruct ${reading} --out answer.npz --plot answer.png`;
  terminal.result({ out, files: names, command }, [
    `Wrote ${names.join(', ')} to the folder ${out}. They are a simulated measurement of ${truth}.`,
    `In that folder, run: ${command}`,
  ]);
}
