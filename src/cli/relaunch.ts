// Runs the command again in a child process, for an option that Node takes only at its start.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { SMALL_RESERVATIONS } from './address-limit.js';

const RELAUNCHED = 'EQUISCATTER_RELAUNCHED';
const PASSED_ON = ['SIGINT', 'SIGTERM'] as const;

/** Ends as the child does: resolves to its exit status, or dies of the same signal. */
export async function relaunch(): Promise<number> {
  const args = [SMALL_RESERVATIONS, ...process.execArgv, ...process.argv.slice(1)];
  const child = spawn(process.execPath, args, {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    // glibc would reserve 64 MB of addresses for each thread that allocates.
    env: { MALLOC_ARENA_MAX: '2', ...process.env, [RELAUNCHED]: '1' },
  });
  for (const name of PASSED_ON) process.on(name, () => child.kill(name));
  const [status, signal] = await once(child, 'exit');
  for (const name of PASSED_ON) process.removeAllListeners(name);
  if (signal) process.kill(process.pid, signal);
  return status ?? 1;
}

/** SIGKILL cannot be passed on, so the child watches for the end of the process that started it. */
export function endWithLauncher(): void {
  if (!process.env[RELAUNCHED]) return;
  process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
  process.channel?.unref();
}
