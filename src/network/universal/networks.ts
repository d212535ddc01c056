// The stage's network on each size of grid that is asked for.
import { gatherOps } from '../../wasm/network-memory.js';
import type { Forward, Weights } from '../architecture.js';
import { STAGE_PREFIX } from '../cascade/features.js';
import { createFilter } from '../filter/index.js';
import { evaluateNetwork } from '../one-pass.js';
import type { Backend } from '../types.js';
import { featureCount } from './features.js';
import type { UniversalSettings } from './settings.js';
import type { StageNetwork } from './views.js';

/** Training meets three sizes, and other work mostly one. */
const SIZES_KEPT = 3;

export class StageNetworks {
  private readonly bySize = new Map<number, { built: Forward; release(): void }>();
  readonly features: number;

  constructor(private readonly settings: UniversalSettings) {
    this.features = featureCount(settings);
  }

  /** It lasts until others have been asked for. */
  async at(size: number): Promise<Forward> {
    const { bySize } = this;
    if (!bySize.has(size)) {
      if (bySize.size === SIZES_KEPT) this.release();
      bySize.set(
        size,
        await gatherOps(() =>
          createFilter(this.settings.filter, size, this.features, STAGE_PREFIX),
        ),
      );
    }
    return bySize.get(size)!.built;
  }

  with(backend: Backend, weights: Weights): StageNetwork {
    const { features } = this;
    return {
      features,
      evaluate: async (image, size) =>
        evaluateNetwork(backend, await this.at(size), image, [1, size, size, features], weights),
    };
  }

  release(): void {
    for (const { release } of this.bySize.values()) release();
    this.bySize.clear();
  }
}
