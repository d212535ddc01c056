// For tests only: it runs the stock-op form of each stage in Node, where there is no WebGL.
export { MathBackendCPU } from '@tensorflow/tfjs-backend-cpu';
