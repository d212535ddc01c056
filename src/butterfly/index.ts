export { factorizeButterfly, type ButterflyFactorization } from './factorize.js';
