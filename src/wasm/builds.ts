// Which build of the kernels an engine runs best.
import { decodeBase64 } from '../core/base64.js';
import { EquiscatterError, InputError } from '../core/errors.js';
import probe from './generated/probe.js';
import { returnMemory, takeMemory } from './memories.js';

const BUILDS = ['plain', 'relaxed', 'wide'] as const;

export type SimdBuild = (typeof BUILDS)[number];

/** With it V8 joins the two halves of a wide vector into one AVX2 operation. Without it the wide build is the slower. */
export const JOINING_FLAG = '--experimental-wasm-revectorize';
const FIRST_JOINING_NODE = 24;
/** It puts a check before each load and store, which keeps the halves apart. */
const CHECKED_MEMORY = '--disable-wasm-trap-handler';

const host = globalThis.process as Partial<NodeJS.Process> | undefined;

const hasFlag = (flag: string): boolean =>
  [host?.execArgv, host?.env?.NODE_OPTIONS].join().replaceAll('_', '-').includes(flag);

type Probe = Record<
  'multiplyAdd' | 'multiplySubtract',
  (a: number, b: number, c: number) => number
> & {
  multiply(seed: number): number;
};

export function withProbe<T>(build: SimdBuild, use: (kernels: Probe) => T): T {
  const memory = takeMemory(probe);
  const module = new WebAssembly.Module(decodeBase64(probe[build]));
  const result = use(new WebAssembly.Instance(module, { env: { memory } }).exports as Probe);
  returnMemory(memory, probe);
  return result;
}

/** Whether `JOINING_FLAG` has an effect here. A processor that fuses a multiply-add, and so rounds it once, has AVX2. */
export function canJoin(): boolean {
  return (
    host?.arch === 'x64' &&
    parseInt(host.versions?.node ?? '') >= FIRST_JOINING_NODE &&
    !hasFlag(CHECKED_MEMORY) &&
    withProbe('relaxed', ({ multiplyAdd }) => multiplyAdd(4097, 4097, -4096 * 4098) === 1)
  );
}

/** The one that the environment names, or else the fastest, if the engine has relaxed SIMD. */
export function preferredBuild(): SimdBuild {
  const named = host?.env?.EQUISCATTER_SIMD as SimdBuild | undefined;
  if (!named) return hasFlag(JOINING_FLAG) && canJoin() ? 'wide' : 'relaxed';
  if (BUILDS.includes(named)) return named;
  throw new InputError(
    'bad-option',
    `EQUISCATTER_SIMD is "${named}", but must be one of ${BUILDS.join(', ')}.`,
  );
}

function detectBuild(): SimdBuild {
  if (typeof WebAssembly !== 'object' || !WebAssembly.validate(decodeBase64(probe.plain))) {
    throw new EquiscatterError('no-simd', 'This JavaScript engine lacks WebAssembly SIMD.');
  }
  const preferred = preferredBuild();
  // Drafts of relaxed SIMD gave the same opcodes another operand order, so validating is not enough.
  const hasRelaxed =
    WebAssembly.validate(decodeBase64(probe.relaxed)) &&
    withProbe(
      'relaxed',
      ({ multiplyAdd, multiplySubtract }) =>
        multiplyAdd(2, 3, 7) === 13 && multiplySubtract(2, 3, 7) === 1,
    );
  return hasRelaxed ? preferred : 'plain';
}

let detected: SimdBuild | undefined;

/** The build in use. */
export function simdBuild(): SimdBuild {
  return (detected ??= detectBuild());
}
