export { heapBase } from '../linalg/heap';
export { gemm } from '../linalg/gemm';
export { copyRows, transposeRows } from '../linalg/layout';
export { clearOverhang, exchangeBlocks, exchangeImage } from './images';
export {
  convolve,
  convolveBackward,
  scratchFloats,
  transformKernel,
  untransformKernelGradient,
} from './winograd';
