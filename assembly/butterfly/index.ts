export { heapBase } from '../linalg/heap';
export { multiplyVector, multiplyVectorBack } from './vector';
export { loadLanes, multiplyLanes, storeLanes } from './batch';
export { sandwich, sandwichGradient } from './sandwich';
export { addGated, addGatedGradient } from './gate';
export { gatherFoldedShifts, gatherShifts, skew } from './shifts';
