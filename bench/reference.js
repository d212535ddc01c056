import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

/** The path of a file of the reference data, or undefined, with a note, where it is missing. */
export function findReference(name) {
  const path = resolve(process.env.EQUISCATTER_DATA ?? '../shared/data', name);
  if (existsSync(path)) return path;
  console.warn(`Skipping ${name}: set EQUISCATTER_DATA to the folder of the reference data.`);
  return undefined;
}
