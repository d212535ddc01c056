import { existsSync, readFileSync } from 'node:fs';

/** This process's peak so far. On Linux, maxRSS starts at the parent's, and /proc has its own. */
export function peakMegabytes() {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  const kibibytes = Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
  return Math.round((kibibytes * 1024) / 1e6);
}
