// Which files a path stands for, and whether an output would replace one of them.
import fs from 'node:fs';
import { join, sep } from 'node:path';
import { InputError } from '../../core/errors.js';
import { AUTHORS_FILES } from '../../io/authors/write.js';
import { isPattern, patternMatcher } from '../../io/parts/pattern.js';
import { realPath } from './atomic.js';
import { explained } from './failures.js';

function isFolder(path: string): boolean {
  return fs.statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

/** A file whose name merely looks like a pattern is itself. */
export const namesMany = (path: string): boolean => isPattern(path) && !fs.existsSync(path);

/** The files that a pattern matches, spelt as it spells their folders. */
function matchingFiles(pattern: string): string[] {
  const steps = pattern.split(sep === '/' ? /(?<=\/)/ : /(?<=[\\/])/);
  const found = steps.reduce(
    (folders, step) => {
      if (!isPattern(step)) return folders.map((folder) => folder + step);
      const [name, slash] = step.split(/(?=[\\/]$)/);
      const match = patternMatcher(name);
      return folders.flatMap((folder) =>
        (isFolder(folder || '.') ? fs.readdirSync(folder || '.') : [])
          .filter(match)
          .map((entry) => folder + entry + (slash ?? '')),
      );
    },
    [''],
  );
  return found.filter((path) => fs.existsSync(path)).sort();
}

/** The path itself, the files of a pattern or, for a folder, those of the authors' two files that are in it. */
function filesAt(path: string): string[] {
  if (namesMany(path)) return matchingFiles(path);
  if (!isFolder(path)) return [path];
  const names = fs.readdirSync(path).filter((name) => AUTHORS_FILES.includes(name.toLowerCase()));
  return names.sort().map((name) => join(path, name));
}

export function inputFiles(path: string): string[] {
  const files = explained('read', path, () => filesAt(path));
  if (files.length) return files;
  if (namesMany(path))
    throw new InputError('not-found', `No file matches ${path}. Each {…} stands for a number.`, {
      path,
    });
  throw new InputError(
    'not-found',
    `${path} is a folder without ${AUTHORS_FILES.join(' and ')}. Name the files in it instead.`,
    { path },
  );
}

/** Equal for two names of one file, whether through symbolic links, hard links or letter case. */
function identity(path: string): string {
  const status = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  return status?.ino ? `${status.dev}:${status.ino}` : realPath(path);
}

type Paths = string | undefined | readonly (string | undefined)[];

/** Throws if an output is also an input or another output. Undefined entries are skipped. */
export function refuseOverwrite(outputs: Paths, inputs: Paths): void {
  const claimed = new Map<string, string>();
  const claim = (paths: Paths, role: 'input' | 'output'): void => {
    for (const path of [paths].flat()) {
      if (path === undefined) continue;
      explained(role === 'input' ? 'read' : 'write', path, () => {
        for (const file of filesAt(path)) {
          const earlier = claimed.get(identity(file));
          if (earlier && role === 'output') {
            const message = `The output ${file} is also the ${earlier}. Choose another output path.`;
            throw new InputError('bad-option', message, { path: file });
          }
          claimed.set(identity(file), `${role} ${file}`);
        }
      });
    }
  };
  claim(inputs, 'input');
  claim(outputs, 'output');
}
