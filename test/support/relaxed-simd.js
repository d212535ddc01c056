// The tests take the kernels that the command does. EQUISCATTER_SIMD=plain takes the others on Node 20.
import { enableRelaxedSimd } from '../../src/cli/relaxed-simd.js';

enableRelaxedSimd();
