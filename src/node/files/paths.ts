// Which files a path stands for.
import fs from 'node:fs';
import { join, sep } from 'node:path';
import { InputError } from '../../core/errors.js';
import { AUTHORS_FILES } from '../../io/authors/write.js';
import { isPattern, patternMatcher } from '../../io/parts/pattern.js';
import { explained } from './failures.js';

export function isFolder(path: string): boolean {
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

export const authorsFilesIn = (folder: string): string[] =>
  AUTHORS_FILES.map((name) => join(folder, name));

/** The path itself, the files of a pattern or, for a folder, those of the authors' two files that are in it. */
export function filesAt(path: string): string[] {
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
