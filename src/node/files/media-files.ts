// Which files of media a folder or a name with a * stands for.
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../core/errors.js';
import { warn } from '../../core/task.js';
import type { TaskOptions } from '../../core/types.js';
import { listed } from '../../core/wording.js';
import { explained } from './failures.js';
import { filesAt, isFolder } from './paths.js';

/** Datasets are left out, since the output may be written beside the pictures. */
const PICTURE = /\.(png|tiff?|npy)$/i;
/** What a desktop leaves in a folder. */
const CLUTTER = /^\.|^(thumbs\.db|desktop\.ini)$/i;

/** slice2 comes before slice10. */
const byNumbers = (paths: string[]): string[] =>
  paths.sort().sort(new Intl.Collator('en', { numeric: true }).compare);

const namesIn = (folder: string): string[] =>
  explained('read', folder, () => fs.readdirSync(folder)).filter((name) => !CLUTTER.test(name));

function picturesIn(folder: string, task: Pick<TaskOptions, 'onWarning'>): string[] {
  const names = byNumbers(namesIn(folder));
  const pictures = names.filter((name) => PICTURE.test(name));
  const others = names.filter((name) => !PICTURE.test(name));
  if (pictures.length === 0) {
    const rest = others.length > 0 ? `, only ${listed(others, 3)}` : '';
    const message = `${folder} holds no PNG, TIFF or .npy file${rest}. Name any other files of media, as in ${join(folder, '*.mat')}.`;
    throw new InputError('not-found', message, { path: folder });
  }
  if (others.length > 0) {
    const message = `Only the PNG, TIFF and .npy files of ${folder} are read, and not ${listed(others, 3)}.`;
    warn(task, { code: 'files-skipped', message });
  }
  return pictures.map((name) => join(folder, name));
}

/** Windows leaves a * in a file's name to the program, and so does any shell within quotes. */
function starred(path: string): string[] {
  const [folder, pieces] = [dirname(path), basename(path).split('*')];
  const pattern = new RegExp(`^${pieces.map((text) => text.replace(/\W/g, '\\$&')).join('.*')}$`);
  const names = namesIn(folder).filter((name) => pattern.test(name));
  if (names.length === 0) throw new InputError('not-found', `No file matches ${path}.`, { path });
  return byNumbers(names).map((name) => join(folder, name));
}

/** A file, a folder in the authors' layout and a pattern with blanks are left as they are. */
export function mediaFiles(path: string, task: Pick<TaskOptions, 'onWarning'>): string[] {
  if (basename(path).includes('*') && !fs.existsSync(path)) return starred(path);
  const ofPictures = explained('read', path, () => isFolder(path) && filesAt(path).length === 0);
  return ofPictures ? picturesIn(path, task) : [path];
}
