// Node 20 counts the cores that a process may run on, but not the quota of time that a container has.
import os from 'node:os';
import { posix } from 'node:path';
import { readSystemFile } from './system-file.js';

/** The quota and its period, in microseconds, are in these files of a control group. */
const QUOTA_FILES = { cgroup: ['cpu.cfs_quota_us', 'cpu.cfs_period_us'], cgroup2: ['cpu.max'] };
/** The line of /proc/self/cgroup that names this process's group. */
const MEMBERSHIP = { cgroup: /^\d+:(?:[^:]*,)?cpu(?:,[^:]*)?:(.*)$/m, cgroup2: /^0::(.*)$/m };
/** A line of /proc/self/mountinfo: the group at the top of the mount, its folder, and the version. */
const MOUNT = /^\S+ \S+ \S+ (\S+) (\S+) .* - (cgroup2|cgroup(?= .*[ ,]cpu\b)) /gm;

type Version = keyof typeof QUOTA_FILES;

/** In cores. No quota is written as `max` or −1. */
function quotaIn(folder: string, version: Version): number {
  const text = QUOTA_FILES[version].map((name) => readSystemFile(posix.join(folder, name)));
  const [quota, period] = text.join(' ').split(/\s+/).map(Number);
  return quota > 0 && period > 0 ? quota / period : Infinity;
}

/** The quotas of this process's groups and of those above them, which bind it too. */
function* quotas(): Iterable<number> {
  const memberships = readSystemFile('/proc/self/cgroup');
  for (const [, top, folder, type] of readSystemFile('/proc/self/mountinfo').matchAll(MOUNT)) {
    const version = type as Version;
    const below = posix.relative(top, MEMBERSHIP[version].exec(memberships)?.[1] ?? top);
    const steps = below.startsWith('..') ? [] : below.split('/');
    for (let depth = 0; depth <= steps.length; depth++) {
      yield quotaIn(posix.join(folder, ...steps.slice(0, depth)), version);
    }
  }
}

/** How many threads this process can keep running. */
export function usableCores(): number {
  return Math.min(os.availableParallelism(), Math.ceil(Math.min(...quotas())));
}
