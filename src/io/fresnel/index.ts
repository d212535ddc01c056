export { parseFresnel } from './parse.js';
export { looksLikeFresnel } from './rows.js';
