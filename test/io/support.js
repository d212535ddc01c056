// Samples, files and outside programs for the tests of file formats.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readDataset, readMedia } from '../../src/io/index.js';
import { latin1, pack, u16 } from '../../src/io/bytes/pack.js';
import { openDataset } from '../../src/node/files/index.js';
import { need } from '../support/requirements.js';

export const FORMATS = ['h5', 'npz', 'mat'];

/** Distinct values that float32 holds exactly. peers/write.py makes the same ones. */
export function ramp(length, start = 0) {
  return Float32Array.from({ length }, (_, i) => (start + i + 1) / 64);
}

export function ringSample(
  index,
  { size = 6, angles = 5, frequencies = [1, 2, 4], radius = 0.75 } = {},
) {
  const length = 2 * frequencies.length * angles ** 2;
  return {
    measurement: { frequencies, angles, radius, data: ramp(length, index * length) },
    medium: { size, eta: ramp(size ** 2, index * size ** 2) },
  };
}

export function ringSamples(count, options) {
  return Array.from({ length: count }, (_, index) => ringSample(index, options));
}

/** Uses every optional field. */
export function rigSample() {
  const domain = { side: 0.15, centre: [0.01, -0.02], unit: 'm' };
  const rig = {
    sources: {
      kind: 'line',
      positions: [
        [1, 0],
        [0, 1],
        [-1, 0.5],
      ],
    },
    receivers: { kind: 'far', angles: [0, 0.5, 1, 3] },
    speed: 1500,
    domain,
  };
  const measured = Uint8Array.from({ length: 12 }, (_, pair) => Number(pair % 5 !== 1));
  return {
    measurement: { frequencies: [2e4, 3e4], rig, measured, data: ramp(48) },
    medium: { size: 4, eta: ramp(16), etaImag: ramp(16, 100), domain },
  };
}

/** Everything in a dataset or in media, which is then closed. */
export async function drain(opening) {
  const opened = await opening;
  try {
    return Array.from({ length: opened.count }, (_, index) => opened.read(index));
  } finally {
    opened.close();
  }
}

export const samplesIn = (input, options) => drain(readDataset(input, options));
export const mediaIn = (input, options) => drain(readMedia(input, options));

export const samplesAt = (paths, options) =>
  drain(openDataset(paths, { onWarning: ({ message }) => assert.fail(message), ...options }));
export const filesIn = (folder) => fs.readdirSync(folder).map((name) => join(folder, name));

/** `expected` is some of the error's `details`, or a pattern of the names and numbers in its message. */
export const inputError = (code, expected) => (error) => {
  assert.deepEqual([error.name, error.code], ['InputError', code], error);
  if (expected instanceof RegExp) assert.match(error.message, expected);
  else assert.deepEqual(error.details, { ...error.details, ...expected });
  return true;
};

export const refuses = (promise, ...expectation) =>
  assert.rejects(promise, inputError(...expectation));

/** An `onWarning` that keeps the codes and the messages. */
export function warningLog() {
  const [codes, messages] = [[], []];
  function onWarning({ code, message }) {
    codes.push(code);
    messages.push(message);
  }
  return { codes, messages, onWarning };
}

/** Call inside `describe`. Gives paths in a folder that is emptied by `hook`: `after` or `afterEach`. */
export function scratchFolder(hook = after) {
  let folder;
  hook(() => {
    if (folder) fs.rmSync(folder, { recursive: true });
    folder = undefined;
  });
  return (...names) =>
    join((folder ??= fs.mkdtempSync(join(tmpdir(), 'equiscatter-test-'))), ...names);
}

export function npyBytes(descr, shape, values = [], version = 1) {
  const header = `{'descr': '${descr}', 'fortran_order': False, 'shape': (${shape},), }\n`;
  const body = ArrayBuffer.isView(values) ? new Uint8Array(values.buffer) : values;
  return pack(latin1('\x93NUMPY'), [version, 0], u16(header.length), latin1(header), body);
}

const PYTHON = process.env.EQUISCATTER_PYTHON ?? '/usr/bin/python3';
// Importing them all would take seconds.
const FIND_MODULES = `from importlib.util import find_spec
assert all(map(find_spec, 'h5py netCDF4 PIL scipy skrf tifffile xarray'.split()))`;
let hasPython;

/** Runs a script of test/io/peers and returns what it prints. */
export function python(context, script, args) {
  hasPython ??= spawnSync(PYTHON, ['-c', FIND_MODULES]).status === 0;
  need(
    context,
    hasPython,
    'Python with SciPy, h5py, netCDF4, Pillow, scikit-rf, tifffile and xarray',
  );
  const path = fileURLToPath(new URL(`peers/${script}`, import.meta.url));
  return execFileSync(PYTHON, [path, ...args], { encoding: 'utf8', maxBuffer: 2 ** 26 });
}

export function octave(context, folder, code) {
  const run = spawnSync('octave', ['--no-gui', '--norc', '--quiet', '--eval', code], {
    cwd: folder,
    encoding: 'utf8',
  });
  need(context, !run.error, 'Octave');
  assert.equal(run.status, 0, run.stderr);
  return run.stdout;
}
