import { badOption } from '../core/errors.js';
import { gatherOps } from '../wasm/network-memory.js';
import type { Architecture, OnePassNetwork } from './architecture.js';
import { requireRing } from './input.js';
import { onePass } from './one-pass.js';

export function inOnePass(network: OnePassNetwork): Architecture {
  return {
    ...network,
    async createRunner(config, backend) {
      const { built: forward, release } = await gatherOps(() => network.build(config));
      return {
        async run(measurement, weights, { stages = 0 } = {}) {
          if (stages !== 0)
            throw badOption(
              'stages',
              `Only a cascade has stages, and this model is ${config.architecture}.`,
            );
          const eta = onePass(config, forward, weights, backend, requireRing(measurement));
          return { size: config.size, eta };
        },
        release,
      };
    },
  };
}
