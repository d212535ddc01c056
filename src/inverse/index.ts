import type { Reconstructor } from '../core/types.js';
import { warnOfUnknown } from '../core/unknown-options.js';
import type { BackProjectOptions } from './back-projection/index.js';
import { type MethodName, type MethodOptions, METHODS, runMethod } from './methods.js';
import type { WaveformOptions } from './waveform/index.js';

export { QUANTITIES, toQuantity, type Quantity } from './quantity.js';
export { assessTrust, dataMisfit, type Trust } from './trust/index.js';
export type { BackProjectOptions, WaveformOptions };

const reconstructor =
  (name: MethodName): Reconstructor<MethodOptions> =>
  async (measurement, options) => {
    warnOfUnknown<object>(options, METHODS[name].options);
    return (await runMethod(name, measurement, options)).medium;
  };

/** The regularised least-squares medium under the Born approximation, which holds for weak objects. */
export const backProject: Reconstructor<BackProjectOptions> = /* @__PURE__ */ reconstructor('fbp');

/** Full-waveform inversion: the medium whose simulated data fit the measurement. */
export const invertWaveform: Reconstructor<WaveformOptions> = /* @__PURE__ */ reconstructor('fwi');
