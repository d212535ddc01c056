export { backProject, type BackProjectOptions } from './back-project.js';
export { invertWaveform, type WaveformOptions } from './invert-waveform.js';
export { QUANTITIES, toQuantity, type Quantity } from './quantity.js';
export { assessTrust, dataMisfit, type Trust } from './trust.js';
