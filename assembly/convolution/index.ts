export { heapBase } from '../linalg/heap';
export { gemm } from '../linalg/gemm';
export { copyRows, transposeRows } from '../linalg/layout';
export { clearOverhang, exchangeBlocks } from './images';
export { transformKernel, untransformKernelGradient } from './tiles';
export { convolve, convolveBackward, scratchFloats } from './winograd';
