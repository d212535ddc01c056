// The files that a pattern names, as one catalog.
import { InputError } from '../../core/errors.js';
import { listed } from '../../core/wording.js';
import type { Catalog } from '../arrays/stored.js';
import type { ByteSource } from '../bytes/source.js';
import { openCatalog } from '../formats/open.js';
import type { Reading } from '../read/options.js';
import { axesOf, patternMatcher } from './pattern.js';

/** Files that differ only in {part} are one member. Closing it closes them all. */
export async function openPattern({ name, files }: ByteSource, options: Reading): Promise<Catalog> {
  const match = patternMatcher(name);
  const members = new Map<string, NonNullable<Catalog['members']>[number]>();
  const opened: Catalog[] = [];
  const close = (): void => opened.splice(0).forEach((catalog) => catalog.close?.());
  try {
    for (const file of files!) {
      const matched = match(file.name);
      if (!matched) continue;
      const catalog = await openCatalog(file, options);
      opened.push(catalog);
      if (catalog.format !== opened[0].format)
        throw new InputError(
          'ambiguous-file',
          `${name}: ${opened[0].name} and ${file.name} differ in format.`,
        );
      const key = matched.fill(name.replace(/\{part\}/gi, ''));
      const arrays = [...(members.get(key)?.catalog.arrays ?? []), ...catalog.arrays];
      members.set(key, { catalog: { ...catalog, arrays }, labels: matched.labels });
    }
  } catch (error) {
    close();
    throw error;
  }
  const [first] = members.values();
  if (first)
    return {
      ...first.catalog,
      name,
      close,
      ...(axesOf(first.labels).length > 0 && { members: [...members.values()] }),
    };
  const among =
    files!.length > 0
      ? `, among ${listed(
          files!.map((file) => file.name),
          4,
        )}`
      : '';
  throw new InputError(
    'not-found',
    `No file matches ${name}${among}. Each {…} stands for a number.`,
    { path: name },
  );
}
