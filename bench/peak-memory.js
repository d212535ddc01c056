// On Linux, maxRSS starts at the parent's; /proc has the process's own peak.
const REPORT_PEAK = `
  import { existsSync, readFileSync } from 'node:fs';
  process.on('exit', () => {
    const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
    console.log(/VmHWM:\\s*(\\d+)/.exec(status)?.[1] ?? String(process.resourceUsage().maxRSS));
  });`;

/** `run` of `withCommand`, for `{ seconds, megabytes }` of peak resident memory. */
export function runWithPeak(run, line) {
  const preload = ['--import', `data:text/javascript,${encodeURIComponent(REPORT_PEAK)}`];
  const { seconds, stdout } = run(line, preload);
  return { seconds, megabytes: (Number(stdout.trim().split('\n').at(-1)) * 1024) / 1e6 };
}
