// An ultrasound scanner: a ring of antennas round 140 mm of water.
import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { serialize } from 'node:v8';
import { simulate } from '../src/forward/index.js';
import { createMedium } from '../src/media/index.js';
import { mean } from '../src/numerics/vectors.js';
import { launching } from './builds.js';
import { ROOT, runProgram } from './command.js';

export const SIDE = 0.14;
export const SPEED = 1500;
const RADIUS = 0.11;

export function scannerRig(count) {
  const positions = Array.from({ length: count }, (_, i) =>
    [Math.cos, Math.sin].map((f) => RADIUS * f((2 * Math.PI * i) / count)),
  );
  return {
    sources: { kind: 'line', positions },
    receivers: { kind: 'point', positions },
    speed: SPEED,
    domain: { side: SIDE, centre: [0, 0] },
  };
}

/** The frequency at which a grid has the 6.8 nodes a wavelength of size 512 at 800 kHz. */
export const frequencyFor = (size) => (800e3 * size) / 512;

export const phantom = (size) => ({
  ...createMedium('breast', { size, seed: 2 }),
  domain: { side: SIDE, centre: [0, 0] },
});

const TIMER = fileURLToPath(new URL('iteration-timing.js', import.meta.url));

/** Writes a problem to `path`. Gives the seconds of its simulation, and a function that times its gradient. */
export async function gradientProblem(path, { size, antennas, iterations = 3 }) {
  const medium = phantom(size);
  const acquisition = { rig: scannerRig(antennas), frequencies: [frequencyFor(size)] };
  const start = performance.now();
  const measurement = await simulate(medium, { ...acquisition, onWarning() {} });
  const simulation = (performance.now() - start) / 1000;
  // Near enough to be polished, so that every iteration is a gradient of the one stage.
  const initial = { ...medium, eta: medium.eta.map((value) => 0.98 * value) };
  writeFileSync(path, serialize({ measurement, initial, iterations }));
  const argsFor = (workers) => [TIMER, ROOT, path, String(workers)];
  const time = ({ workers, build }) => JSON.parse(runProgram(argsFor(workers), build).stdout);
  /** The mean seconds of a gradient while two separate runs go side by side. */
  async function timePair() {
    const runs = await Promise.all(
      [0, 1].map(() =>
        promisify(execFile)(process.execPath, [...launching().flags, ...argsFor(1)]),
      ),
    );
    return mean(runs.map(({ stdout }) => JSON.parse(stdout).seconds));
  }
  return { simulation, time, timePair };
}
