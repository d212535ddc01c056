// The stage's network on each size of grid that is asked for.
import { gatherOps } from '../../wasm/network-memory.js';
import type { Forward, Weights } from '../architecture.js';
import { STAGE_PREFIX } from '../cascade/features.js';
import { createFilter } from '../filter/index.js';
import { evaluateNetwork } from '../one-pass.js';
import type { Backend } from '../types.js';
import { FEATURE_COUNT } from './features.js';
import type { UniversalConfig } from './settings.js';
import type { StageNetwork } from './views.js';

/** Training meets three sizes, and other work mostly one. */
const SIZES_KEPT = 3;

export class StageNetworks {
  private readonly bySize = new Map<number, { built: Forward; release(): void }>();

  constructor(private readonly config: UniversalConfig) {}

  /** It lasts until others have been asked for. */
  async at(size: number): Promise<Forward> {
    const { bySize } = this;
    if (!bySize.has(size)) {
      if (bySize.size === SIZES_KEPT) this.release();
      bySize.set(
        size,
        await gatherOps(() =>
          createFilter(this.config.settings.filter, size, FEATURE_COUNT, STAGE_PREFIX),
        ),
      );
    }
    return bySize.get(size)!.built;
  }

  with(backend: Backend, weights: Weights): StageNetwork {
    return async (image, size) =>
      evaluateNetwork(backend, await this.at(size), image, [1, size, size, FEATURE_COUNT], weights);
  }

  release(): void {
    for (const { release } of this.bySize.values()) release();
    this.bySize.clear();
  }
}
