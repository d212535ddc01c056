// Preloaded into a command, to report its processor time and peak memory on descriptor 3.
import { writeSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { peakMegabytes } from './own-memory.js';

function report() {
  const { userCPUTime, systemCPUTime } = process.resourceUsage();
  const coreSeconds = Math.round((userCPUTime + systemCPUTime) / 1e4) / 100;
  writeSync(3, JSON.stringify({ coreSeconds, megabytes: peakMegabytes() }));
}

if (isMainThread) process.on('exit', report);
