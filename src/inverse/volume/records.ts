// The volume's kernels, and the records that they take. assembly/volume/records.ts says what each field holds.
import { rootsOfUnity } from '../../numerics/fft.js';
import type { Arena } from '../../wasm/arena.js';
import binaries from '../../wasm/generated/volume.js';
import { instantiate } from '../../wasm/load.js';
import { alone, idlePool, type Threads } from '../../wasm/thread-pool.js';

type Round = (grid: number, samples: number, round: number) => void;
type OnTile = (grid: number, samples: number) => void;
type OnSlice = (grid: number, prior: number) => void;
type OnView = (camera: number, views: number) => void;
type OnCap = (camera: number, views: number, grid: number, samples: number) => void;

interface Tasks {
  toPlanes(grid: number, volume: number): void;
  fromPlanes(grid: number, volume: number, adding: boolean): void;
  clearPlane(grid: number): void;
  turnPlane(grid: number, inverse: boolean): void;
  filterPlane(grid: number, prior: number, boost: number): void;
  pull: OnSlice;
  shrink: OnSlice;
  measureContrast: OnView;
  measureShadow: OnView;
  countSamples: OnCap;
  takeSamples: OnCap;
  addToNearest: Round;
  addDensity: Round;
  spread: Round;
  share: OnTile;
  compare: OnTile;
}

export interface Engine {
  arena: Arena;
  threads: Threads<Tasks>;
}

/** On this thread's pool, if it leads one. */
export async function withEngine<T>(use: (engine: Engine) => Promise<T>): Promise<T> {
  const pool = idlePool();
  const { kernels, arena } = await instantiate<object>(binaries, undefined, pool);
  try {
    return await use({ arena, threads: pool?.threadsOn<Tasks>(kernels) ?? alone<Tasks>(kernels) });
  } finally {
    arena.release();
  }
}

/** A record has its whole numbers and pointers first. */
export function writeRecord(arena: Arena, at: number, words: number[], floats: number[]): number {
  arena.i32(at, words.length).set(words);
  arena.f32(at + 4 * words.length, floats.length).set(floats);
  return at;
}

export const putRecord = (arena: Arena, words: number[], floats: number[] = []): number =>
  writeRecord(arena, arena.allocate(4 * (words.length + floats.length)), words, floats);

/** [forward/inverse, n, re/im] */
export const putRoots = (arena: Arena, n: number): number =>
  arena.put(Float32Array.from([...rootsOfUnity(n, -1), ...rootsOfUnity(n, 1)]));

/** Two buffers for each thread, and the bytes of one. The gap keeps the two out of each other's cache sets. */
export function putBuffers({ arena, threads }: Engine, floats: number): [number, number] {
  const length = floats + 80;
  return [arena.zeros(2 * threads.count * length), 4 * length];
}
