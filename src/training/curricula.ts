// How each kind of model is taught. The trainer's loop and its workers know no more of them.
import type { Curriculum } from './curriculum.js';

const STAGED: Record<string, () => Promise<Curriculum>> = {
  cascade: async () => (await import('./cascade/index.js')).cascadeCurriculum,
  universal: async () => (await import('./universal/index.js')).universalCurriculum,
};

export async function loadCurriculum(architecture: string): Promise<Curriculum> {
  return STAGED[architecture]?.() ?? (await import('./one-pass.js')).onePassCurriculum;
}
