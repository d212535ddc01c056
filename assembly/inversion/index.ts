export { heapBase } from '../linalg/heap';
export { correlateFields, mixFields, pairFields } from './fields';
export { multiplyReal } from './gemm';
