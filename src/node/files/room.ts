// How much a disk can still take.
import fs from 'node:fs';
import { diskFull } from './failures.js';

/** Refuses at once what would fill the disk of `folder` later. */
export function checkRoom(path: string, folder: string, needed: number): void {
  const { bavail, bsize, blocks } = fs.statfsSync(folder);
  const available = bavail * bsize;
  // Some network file systems report no size at all.
  if (blocks === 0 || needed <= available) return;
  const [need, free] = [needed, available].map((bytes) => `${(bytes / 1e6).toFixed(1)} MB`);
  throw diskFull(path, `the disk is too full, with ${free} free of the ${need} needed`);
}
