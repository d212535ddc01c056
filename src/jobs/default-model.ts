export const DEFAULT_MODEL = 'general';
