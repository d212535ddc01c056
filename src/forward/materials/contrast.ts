// η itself, the same at every frequency.
import type { Law } from '../chain/law.js';
import type { MaterialKind } from './material.js';

/** The maps are the real and the imaginary part of η. */
export const COMPLEX_ETA: Law = {
  eta: [
    [1, 0],
    [0, 1],
  ],
};

export const contrast: MaterialKind = {
  maps: () => [
    { name: 'eta', eta: () => COMPLEX_ETA.eta[0] },
    { name: 'etaImag', eta: () => COMPLEX_ETA.eta[1] },
  ],
};
