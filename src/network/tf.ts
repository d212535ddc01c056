// The package's private copy of tfjs-core, with gradients registered (see scripts/embed-assets.js).
export * from './generated/tfjs-core.js';
