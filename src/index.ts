// The public API for every platform. Each name here is a promise to keep it.
export { EquiscatterError, InputError } from './core/errors.js';
export type { Warning } from './core/errors.js';
export { relativeError } from './core/metrics.js';
export type * from './core/types.js';
