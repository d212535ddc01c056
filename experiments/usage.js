// Preloaded into a command. Processor time, unlike the clock, does not depend on the core count.
import { writeSync } from 'node:fs';

process.on('exit', () => {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  const coreSeconds = Math.round((userCPUTime + systemCPUTime) / 1e6);
  writeSync(3, JSON.stringify({ coreSeconds, megabytes: Math.round(maxRSS / 1000) }));
});
