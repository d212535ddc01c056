// How much a disk can still take.
import type * as ChildProcess from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { diskFull } from './failures.js';

const USUAL_BLOCK_BYTES = 4096;

/** Undefined where there is no `df`, as on Windows. */
function freeBytesByDf(folder: string): number | undefined {
  // Loaded here, because few runs need it and every start would pay for it.
  const { spawnSync }: typeof ChildProcess = createRequire(process.execPath)('node:child_process');
  const { stdout } = spawnSync('df', ['-Pk', resolve(folder)], {
    encoding: 'utf8',
    timeout: 5000,
  });
  const kibibytes = /\s(\d+)\s+\d+%\s/.exec(stdout ?? '')?.[1];
  return kibibytes === undefined ? undefined : 1024 * Number(kibibytes);
}

/**
 * Blocks are counted in fragments, whose size Node 20 does not give. It gives the best size for a
 * transfer, which is 256 times as large in Docker Desktop's shared folders. So `df` has the last
 * word on an unusual size, and before any refusal.
 */
function freeBytes(folder: string, needed: number): number {
  const { bavail, bsize, blocks, frsize }: fs.StatsFs & { frsize?: number } = fs.statfsSync(folder);
  // Some network file systems report no size at all.
  if (blocks === 0) return Infinity;
  if (frsize) return bavail * frsize;
  const estimate = bavail * bsize;
  if (bsize === USUAL_BLOCK_BYTES && needed <= estimate) return estimate;
  return freeBytesByDf(folder) ?? estimate;
}

/** Refuses at once what would fill the disk of `folder` later. */
export function checkRoom(path: string, folder: string, needed: number): void {
  const available = freeBytes(folder, needed);
  if (needed <= available) return;
  const [need, free] = [needed, available].map((bytes) => `${(bytes / 1e6).toFixed(1)} MB`);
  throw diskFull(path, `the disk is too full, with ${free} free of the ${need} needed`);
}
