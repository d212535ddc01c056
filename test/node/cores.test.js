import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import { mock } from 'node:test';
import { usableCores } from '../../src/node/cores.js';

const version2 = (group, top = '/') => ({
  '/proc/self/cgroup': `0::${group}\n`,
  '/proc/self/mountinfo': `30 22 0:26 ${top} /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw\n`,
});

const version1 = (quota) => ({
  '/proc/self/cgroup': '5:cpuset:/other\n4:cpu,cpuacct:/docker/a1\n',
  '/proc/self/mountinfo':
    '33 31 0:30 /other /sys/fs/cgroup/cpuset ro - cgroup cgroup rw,cpuset\n' +
    '34 31 0:31 /docker/a1 /sys/fs/cgroup/cpu,cpuacct ro - cgroup cgroup rw,cpu,cpuacct\n',
  '/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us': `${quota}\n`,
  '/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us': '100000\n',
});

const container = (text) => ({ ...version2('/'), '/sys/fs/cgroup/cpu.max': `${text}\n` });

const GIB = 2 ** 30;
const memory2 = (name, bytes) => ({
  ...version2('/a/b'),
  [`/sys/fs/cgroup/${name}`]: `${bytes}\n`,
});
const memory1 = (bytes) => ({
  '/proc/self/cgroup': '6:memory:/slurm/job_7/step_0\n4:cpu:/\n0::/\n',
  '/proc/self/mountinfo': '35 31 0:32 / /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n',
  '/sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes': `${bytes}\n`,
  '/sys/fs/cgroup/memory/slurm/job_7/step_0/memory.limit_in_bytes': '9223372036854771712\n',
});

const MACHINES = {
  'no control groups': [{}, 64],
  'no quota': [container('max 100000'), 64],
  'a quota of 4 cores': [container('400000 100000'), 4],
  'a quota of 1.5 cores': [container('75000 50000'), 2],
  'a quota of a tenth of a core': [container('10000 100000'), 1],
  'a quota above its cores': [container('12800000 100000'), 64],
  'a tighter quota on a parent group': [
    {
      ...version2('/jobs/7/step'),
      '/sys/fs/cgroup/jobs/7/step/cpu.max': '800000 100000\n',
      '/sys/fs/cgroup/jobs/cpu.max': '300000 100000\n',
    },
    3,
  ],
  'a quota under version 1': [version1(200000), 2],
  'no quota under version 1': [version1(-1), 64],
  'no memory limit': [memory2('a/b/memory.max', 'max'), 64],
  '2 GiB': [memory2('a/b/memory.max', 2 * GIB), 10],
  '2 GiB, at size 512': [memory2('a/b/memory.max', 2 * GIB), 2, 512],
  'throttling above 1 GiB in a parent group': [memory2('a/memory.high', GIB), 4],
  'too little memory for one worker': [memory2('memory.max', GIB / 8), 1],
  '2 GiB under version 1': [memory1(2 * GIB), 10],
  'no memory limit under version 1': [memory1('9223372036854771712'), 64],
};

describe('the usable cores of a 64-core machine', () => {
  afterEach(() => mock.reset());

  for (const [name, [files, cores, size]] of Object.entries(MACHINES)) {
    it(`are ${cores} with ${name}`, () => {
      mock.method(os, 'availableParallelism', () => 64);
      mock.method(fs, 'readFileSync', (path) => files[path] ?? assert.fail(`no ${path}`));
      assert.equal(usableCores(size), cores);
    });
  }
});
