export { setWasmPaths } from '@tensorflow/tfjs-backend-wasm';
export { default as binary } from '@tensorflow/tfjs-backend-wasm/wasm-out/tfjs-backend-wasm-simd.wasm';
