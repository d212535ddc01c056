import fs from 'node:fs';

/** A file of Linux's /proc or /sys. It reads as empty where it is missing or hidden. */
export function readSystemFile(path: string): string {
  try {
    return fs.readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}
