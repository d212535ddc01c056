export { heapBase } from '../linalg/heap';
export { copyRows, transposeRows } from '../linalg/layout';
export { lanes } from '../linalg/simd';
export { transformRows } from '../linalg/fft';
export { multiplyModes, multiplyModesBackward } from './modes';
export { exchangeChannel, weighData } from './planes';
export { resample, resampleBackward } from './resample';
