export { MathBackendWebGL } from '@tensorflow/tfjs-backend-webgl';
