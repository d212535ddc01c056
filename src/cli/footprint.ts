// Every path that a command reads, writes or deletes, checked before it starts any work.
// Earlier work in the way is moved to a name that is free (`setAside`), so it needs no claim here.
import fs from 'node:fs';
import { dirname, extname, join, resolve, sep } from 'node:path';
import { InputError } from '../core/errors.js';
import { methodOptions } from '../inverse/methods.js';
import { outputTarget, realPath } from '../node/files/atomic.js';
import { explained } from '../node/files/failures.js';
import { stagingFolder } from '../node/files/journal.js';
import { authorsFilesIn, filesAt } from '../node/files/paths.js';
import { describingPaths, type MethodFlags, type ReadFlags } from './options.js';

type Flags = ReadFlags &
  MethodFlags & { out?: string; plot?: string; from?: string; before?: string; layout?: string };

export interface Footprint {
  /** Files, folders in the authors' layout, and patterns. */
  reads?: (string | undefined)[];
  /** Files that are made, replaced or deleted. */
  writes?: (string | undefined)[];
  /** Folders in which an output is built, and which go when it is complete. */
  folders?: string[];
}

export const isVolume = (out: string): boolean => extname(out).toLowerCase() === '.nrrd';
export const checkpointPath = (out: string): string => `${out}.checkpoint`;
export const demoPicture = (out: string): string => join(out, 'demo.png');

/** The files of the options that take a medium. */
export function mediumFiles(flags: MethodFlags): [option: string, path: string][] {
  return methodOptions().flatMap(({ name, kind }) =>
    kind === 'medium' && flags[name] !== undefined ? [[name, String(flags[name])]] : [],
  );
}

/** An output that is written a sample at a time. */
function streamed({ out, layout }: Flags, ...others: (string | undefined)[]): Footprint {
  return {
    writes: [...(layout === 'authors' ? authorsFilesIn(out!) : [out]), ...others],
    folders: [explained('write', out!, () => stagingFolder(out!))],
  };
}

/** The names of an example's files, and of a volume's further maps, are claimed once they are known. */
const OUTPUTS = {
  demo: ({ out }) => ({ writes: [demoPicture(out!)] }),
  example: () => ({}),
  generate: (flags) => streamed(flags),
  simulate: (flags) => streamed(flags),
  train: ({ out }) => ({ writes: [out, checkpointPath(out!)] }),
  reconstruct: (flags) => streamed(flags, flags.plot, checkpointPath(flags.out!)),
  evaluate: () => ({}),
  compare: () => ({}),
  plot: ({ out }) => ({ writes: [out] }),
  convert: (flags) => streamed(flags),
  info: ({ plot }) => ({ writes: [plot] }),
} satisfies Record<string, (flags: Flags) => Footprint>;

export function footprintOf(command: string, flags: Flags, listed: string[]): Footprint {
  const { model, from } = flags;
  const picture = command === 'plot' ? flags.out : flags.plot;
  const endings = command === 'info' ? ['.png'] : ['.png', '.svg'];
  if (picture !== undefined && !endings.includes(extname(picture).toLowerCase()))
    refuse(picture, `its name must end in ${endings.join(' or ')}`);
  // A model may be a shipped one, and for `train` it is an architecture.
  const models = [command !== 'train' && model, from].filter((name) => name && fs.existsSync(name));
  const media = mediumFiles(flags).map(([, path]) => path);
  return {
    reads: [...listed, flags.before, ...describingPaths(flags), ...(models as string[]), ...media],
    ...OUTPUTS[command as keyof typeof OUTPUTS](flags),
  };
}

function refuse(path: string, cause: string): never {
  throw new InputError('bad-option', `Cannot write ${path}: ${cause}.`, { path });
}

function checkWritable(path: string): void {
  let folder = dirname(resolve(outputTarget(path)));
  // Missing folders are made when the file is.
  while (!fs.existsSync(folder)) folder = dirname(folder);
  if (!fs.statSync(folder).isDirectory()) refuse(path, `${folder} is not a folder`);
  fs.accessSync(folder, fs.constants.W_OK);
}

/** Equal for two names of one file, whether through symbolic links, hard links or letter case. */
function identity(path: string): string {
  const status = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  return status?.ino ? `${status.dev}:${status.ino}` : realPath(path);
}

/** Refuses an output that cannot be written, or that would replace an input or another output. */
export function claim({ reads = [], writes = [], folders = [] }: Footprint): void {
  const claimed = new Map<string, string>();
  function take(file: string, role: 'input' | 'output'): void {
    const folder = folders.find((one) => `${realPath(file)}${sep}`.startsWith(one + sep));
    if (folder) refuse(folder, `an output is built there, and it holds the ${role} ${file}`);
    const earlier = claimed.get(identity(file));
    if (earlier && role === 'output') {
      const message = `The output ${file} is also the ${earlier}. Choose another output path.`;
      throw new InputError('bad-option', message, { path: file });
    }
    claimed.set(identity(file), `${role} ${file}`);
  }
  for (const path of reads.filter((one) => one !== undefined))
    explained('read', path, () => filesAt(path).forEach((file) => take(file, 'input')));
  for (const path of writes.filter((one) => one !== undefined)) {
    explained('write', path, () => {
      take(path, 'output');
      checkWritable(path);
    });
  }
}
