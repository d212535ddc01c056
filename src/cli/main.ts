#!/usr/bin/env node
import { needsRelaunch, allotAddresses } from './address-limit.js';
import { enableFastKernels } from './fast-kernels.js';
import { runCommandLine } from './program.js';

// A reader that has gone, as after `| head`, must not end a run that is writing a file.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') process.exitCode = 1;
  });
}
if (needsRelaunch()) {
  process.exitCode = await (await import('./relaunch.js')).relaunch();
} else {
  if (process.channel) (await import('./relaunch.js')).endWithLauncher();
  allotAddresses(1);
  enableFastKernels();
  process.exitCode = await runCommandLine(process.argv.slice(2));
}
