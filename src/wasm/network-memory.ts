// A network's ops make their kernels deep inside its build. This gathers their memory, so that
// disposing of the network can release it without a handle passed through every op.
import { instantiate, type KernelBinaries, type KernelInstance, type SimdBuild } from './load.js';

let gathering: (() => void)[] | undefined;
let lastBuild: Promise<unknown> = Promise.resolve();

/** For an op of a network: the instance lasts until the network being built is released. */
export async function instantiateOp<Exports>(
  binaries: KernelBinaries,
  build?: SimdBuild,
): Promise<KernelInstance<Exports>> {
  const releases = gathering;
  const instance = await instantiate<Exports>(binaries, build);
  releases?.push(() => instance.arena.release());
  return instance;
}

/** For whatever else an op holds. */
export function releaseWithNetwork(release: () => void): void {
  gathering?.push(release);
}

/** Builds take turns, so that each op has one owner. `build` must not call this again. */
export function gatherOps<T>(build: () => Promise<T>): Promise<{ built: T; release(): void }> {
  const turn = lastBuild.then(async () => {
    const releases: (() => void)[] = (gathering = []);
    const release = (): void => releases.forEach((one) => one());
    try {
      return { built: await build(), release };
    } catch (error) {
      release();
      throw error;
    } finally {
      gathering = undefined;
    }
  });
  // Without its result, which would keep the network alive.
  lastBuild = Promise.allSettled([turn]).then(() => {});
  return turn;
}
