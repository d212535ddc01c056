import { checkChoice } from '../core/checks.js';
import type { Architecture } from './architecture.js';

const LOADERS: Record<string, () => Promise<Architecture>> = {
  uncompressed: async () => (await import('./uncompressed/index.js')).uncompressed,
  compressed: async () => (await import('./compressed/index.js')).compressed,
  wbbn: async () => (await import('./wbbn/index.js')).wbbn,
  cascade: async () => (await import('./cascade/index.js')).cascade,
  fno: async () => (await import('./fno/index.js')).fno,
};

/** Loads an architecture's code, and tfjs with it, on first use. */
export function loadArchitecture(name: string): Promise<Architecture> {
  checkChoice('model', name, Object.keys(LOADERS));
  return LOADERS[name]();
}
