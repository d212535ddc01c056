import { checkChoice } from '../core/checks.js';
import type { Architecture, OnePassNetwork } from './architecture.js';
import type { ArchitectureName } from './types.js';

const ONE_PASS: Record<string, () => Promise<OnePassNetwork>> = {
  uncompressed: async () => (await import('./uncompressed/index.js')).uncompressed,
  compressed: async () => (await import('./compressed/index.js')).compressed,
  wbbn: async () => (await import('./wbbn/index.js')).wbbn,
  fno: async () => (await import('./fno/index.js')).fno,
};

const STAGED: Record<string, () => Promise<Architecture>> = {
  cascade: async () => (await import('./cascade/index.js')).cascade,
  universal: async () => (await import('./universal/index.js')).universal,
};

export const ARCHITECTURE_NAMES = /* @__PURE__ */ Object.keys({
  ...ONE_PASS,
  ...STAGED,
}) as ArchitectureName[];

export const loadOnePassNetwork = (name: string): Promise<OnePassNetwork> => ONE_PASS[name]();

/** Loads an architecture's code, and tfjs with it, on first use. */
export async function loadArchitecture(name: string): Promise<Architecture> {
  checkChoice('model', name, ARCHITECTURE_NAMES);
  if (name in STAGED) return STAGED[name]();
  return (await import('./one-pass-runner.js')).inOnePass(await loadOnePassNetwork(name));
}
