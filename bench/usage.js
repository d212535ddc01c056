// Preloaded into a command, to report its processor time and peak memory on descriptor 3.
import { existsSync, readFileSync, writeSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

function report() {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  // On Linux, maxRSS starts at the parent's; /proc has the process's own peak.
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  const kibibytes = Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? maxRSS);
  const coreSeconds = Math.round((userCPUTime + systemCPUTime) / 1e6);
  writeSync(3, JSON.stringify({ coreSeconds, megabytes: Math.round((kibibytes * 1024) / 1e6) }));
}

if (isMainThread) process.on('exit', report);
