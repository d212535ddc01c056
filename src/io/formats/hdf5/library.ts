import type { ready } from 'h5wasm';

/** h5wasm's compiled module. */
export type Library = Awaited<typeof ready>;
