// The media of several files, one after another.
import { checkInteger } from '../../core/checks.js';
import { InputError, type Warning } from '../../core/errors.js';
import { warn } from '../../core/task.js';
import type { Catalog } from '../arrays/stored.js';
import { holdsAuthorsData, isAuthorsMedia } from '../authors/read.js';
import type { ByteSource } from '../bytes/source.js';
import { axesOf } from '../parts/pattern.js';
import type { Media, MediaReader } from './media.js';
import { mediaOf, mediaReadingOf, warnOfUnusedContrast, withCatalogs } from './open.js';
import type { Reading, ReadOptions } from './options.js';

/** The files of a pattern, in the order of their numbers. */
function membersOf(catalog: Catalog): Catalog[] {
  const members = catalog.members?.toSorted((a, b) => {
    const steps = axesOf(a.labels).map((axis) => a.labels[axis]! - b.labels[axis]!);
    return steps.find(Boolean) ?? 0;
  });
  return members?.map((member) => member.catalog) ?? [catalog];
}

/** Each file stands alone, but for the authors' data, which go with the media before them. */
function groupsOf(catalogs: Catalog[]): Catalog[][] {
  const groups: Catalog[][] = [];
  for (const catalog of catalogs) {
    const last = groups.at(-1);
    if (last?.length === 1 && isAuthorsMedia(last[0]) && holdsAuthorsData(catalog))
      last.push(catalog);
    else groups.push([catalog]);
  }
  return groups;
}

/** What is said of one file of a set is mostly true of thousands. */
function firstOfEachCode(options: Reading): Reading {
  const said = new Set<string>();
  function onWarning(warning: Warning): void {
    const message = `${warning.message} Other files are not named for this.`;
    if (!said.has(warning.code)) warn(options, { ...warning, message });
    said.add(warning.code);
  }
  return { ...options, onWarning };
}

export async function mediaFrom(
  sources: ByteSource[],
  given: ReadOptions<unknown>,
): Promise<Media> {
  const reading = mediaReadingOf(sources, given);
  const several = sources.flatMap((source) => source.files ?? source).length > 1;
  const options = several ? firstOfEachCode({ ...reading, ofManyFiles: true }) : reading;
  return withCatalogs(sources, options, (catalogs, release) => {
    const groups = groupsOf(catalogs.flatMap(membersOf));
    // A reader keeps what it has last read, so only one is kept.
    let current: { file: number; reader: MediaReader } | undefined;
    function readerOf(file: number): MediaReader {
      if (current?.file !== file) current = { file, reader: mediaOf(groups[file], options) };
      return current.reader;
    }
    let anyComplex = false;
    const files = groups.map((group, file) => {
      warnOfUnusedContrast(group, options);
      const { count, size, complex, holds } = readerOf(file);
      anyComplex ||= !!complex;
      return { name: group[0].name, count, size, holds };
    });
    const count = files.reduce((total, file) => total + file.count, 0);
    let open = true;
    return {
      count,
      files,
      read(index) {
        if (!open) throw new InputError('bad-option', `${files[0].name} has been closed.`);
        checkInteger('The sample index', index, 0, count - 1);
        let file = 0;
        while (index >= files[file].count) index -= files[file++].count;
        const medium = readerOf(file).read(index);
        // The samples of a dataset all have the same maps.
        if (anyComplex && files.length > 1) medium.etaImag ??= new Float32Array(medium.size ** 2);
        return medium;
      },
      close() {
        open = false;
        release();
      },
    };
  });
}
