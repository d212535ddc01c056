// The tests take the kernels that the command does. EQUISCATTER_SIMD names another build.
import { enableFastKernels } from '../../src/cli/fast-kernels.js';

enableFastKernels();
