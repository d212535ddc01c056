// Dense algebra for the matrix-product op and the optimizer.
export { heapBase } from '../linalg/heap';
export { gemm } from '../linalg/gemm';
export { copyRows, transposeRows } from '../linalg/layout';
export { adamDirection, combine, squaredNorm } from './vectors';
export { jacobiSweep } from './jacobi';
