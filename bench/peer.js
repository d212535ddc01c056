import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** Runs bench/peers/<script> on one core and returns the JSON that it prints. */
export function runPeer(script, args = []) {
  const env = {
    ...process.env,
    OMP_NUM_THREADS: '1',
    MKL_NUM_THREADS: '1',
    OPENBLAS_NUM_THREADS: '1',
    PYTHONDONTWRITEBYTECODE: '1',
  };
  const path = fileURLToPath(new URL(`peers/${script}`, import.meta.url));
  const python = process.env.EQUISCATTER_PYTHON ?? '/usr/bin/python3';
  return JSON.parse(execFileSync(python, [path, ...args], { env, maxBuffer: 2 ** 28 }));
}
