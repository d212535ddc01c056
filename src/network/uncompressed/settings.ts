import type { ModelOptions, Problem } from '../types.js';
import { configureModalProjection, type ModalSettings } from './modal-design.js';
import { configurePaperProjection, type PaperProjectionSettings } from './paper-design.js';

export interface ProjectionSettings extends PaperProjectionSettings {
  /** Absent in the paper's preset, whose sizes follow from the data's. */
  projection?: ModalSettings;
}

export function configureProjection(
  problem: Problem,
  { preset }: ModelOptions,
): ProjectionSettings {
  return preset === 'paper'
    ? configurePaperProjection(problem)
    : { projection: configureModalProjection(problem) };
}
