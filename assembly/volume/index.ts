// Diffraction tomography in three dimensions. Each kernel is a task: its last two arguments are its number and its thread's.
export { heapBase } from '../linalg/heap';
export { lanes } from '../linalg/simd';
export { fromPlanes, toPlanes } from './columns';
export { countSamples, measureContrast, measureShadow, takeSamples } from './frames';
export { clearPlane, turnPlane } from './planes';
export { filterPlane, pull, shrink } from './prior';
export { addDensity, addToNearest, compare, share, spread } from './samples';
