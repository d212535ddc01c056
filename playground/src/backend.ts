import { byId } from './dom.js';

export const BACKEND_NAMES = { wasm: 'WebAssembly', webgl: 'WebGL' };

export const backendSelect = byId<HTMLSelectElement>('backend');

export function chosenBackend(): 'auto' | 'wasm' | 'webgl' {
  return backendSelect.value as ReturnType<typeof chosenBackend>;
}

export function showBackend(backend: 'wasm' | 'webgl' | undefined): void {
  const name = backend && BACKEND_NAMES[backend];
  byId('backend-used').textContent = name ? `using ${name}` : 'not in use';
}
