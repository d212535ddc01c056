// The limits that a container or a batch system sets through Linux's control groups, of either version.
// Node 20's own calls miss them: `os.availableParallelism` opens no file of a quota, and
// `process.constrainedMemory` only those of the innermost group, while Slurm limits the job above it.
import { posix } from 'node:path';
import { readSystemFile } from './system-file.js';

/** A line of /proc/self/mountinfo: the group at the top of the mount, its folder, the version and the options. */
const MOUNT = /^\S+ \S+ \S+ (\S+) (\S+) .* - (cgroup2?) \S+ (\S+)/gm;

/** The folders of this process's groups and of those above them, which bind it too. */
function* groupFolders(controller: 'cpu' | 'memory'): Iterable<string> {
  const memberships = readSystemFile('/proc/self/cgroup');
  const mounts = readSystemFile('/proc/self/mountinfo').matchAll(MOUNT);
  for (const [, top, folder, type, options] of mounts) {
    if (type === 'cgroup' && !options.split(',').includes(controller)) continue;
    const hierarchy = type === 'cgroup' ? `\\d+:(?:[^:]*,)?${controller}(?:,[^:]*)?` : '0:';
    const own = new RegExp(`^${hierarchy}:(.*)$`, 'm').exec(memberships)?.[1] ?? top;
    const below = posix.relative(top, own);
    const steps = below.startsWith('..') ? [] : below.split('/');
    for (let depth = 0; depth <= steps.length; depth++)
      yield posix.join(folder, ...steps.slice(0, depth));
  }
}

function numbersIn(folder: string, names: string[]): number[] {
  const text = names.map((name) => readSystemFile(posix.join(folder, name))).join(' ');
  return text.trim().split(/\s+/).map(Number);
}

/** No limit is written as `max` or −1. */
const tightest = (limits: number[]): number => Math.min(...limits.filter((limit) => limit > 0));

/** In cores. */
export function processorQuota(): number {
  const quotas = [...groupFolders('cpu')].map((folder) => {
    const [quota, period] = numbersIn(folder, ['cpu.max', 'cpu.cfs_quota_us', 'cpu.cfs_period_us']);
    return quota / period;
  });
  return tightest(quotas);
}

/** In bytes. Above `memory.high` a process is not killed, but it all but stops. */
export function memoryLimit(): number {
  const names = ['memory.max', 'memory.high', 'memory.limit_in_bytes'];
  return tightest([...groupFolders('memory')].flatMap((folder) => numbersIn(folder, names)));
}
