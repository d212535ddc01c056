// Preloaded with --import. FAULT=KIND@N strikes in the middle of the process's N-th write to a file.
// KIND is a signal to receive, `full-disk` or `dead-worker`.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import threads from 'node:worker_threads';

const [kind, at] = process.env.FAULT.split('@');
const workers = [];
threads.Worker = class extends threads.Worker {
  constructor(...args) {
    super(...args);
    workers.push(this);
  }
};

const { writeSync } = fs;
let writes = 0;
fs.writeSync = (descriptor, bytes, offset, length, position) => {
  if (descriptor > 2 && ++writes >= Number(at) && kind === 'full-disk') {
    throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC', syscall: 'write' });
  }
  if (descriptor <= 2 || writes !== Number(at)) {
    return writeSync(descriptor, bytes, offset, length, position);
  }
  const written = writeSync(descriptor, bytes, offset, Math.ceil(length / 2), position);
  if (kind === 'dead-worker') workers[0].terminate();
  else process.kill(process.pid, kind);
  return written;
};
syncBuiltinESMExports();
