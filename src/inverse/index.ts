export { backProject, type BackProjectOptions } from './back-projection/index.js';
export { invertWaveform, type WaveformOptions } from './waveform/index.js';
export { QUANTITIES, toQuantity, type Quantity } from './quantity.js';
export { assessTrust, dataMisfit, type Trust } from './trust.js';
