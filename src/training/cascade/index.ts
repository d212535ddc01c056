import type { CascadeConfig } from '../../network/cascade/settings.js';
import { readExample } from '../examples.js';
import type { Curriculum } from '../lesson.js';
import { surveyDataset } from '../survey.js';
import { cascadeLessons } from './lessons.js';
import { createStageObjective } from './objective.js';

export const cascadeCurriculum: Curriculum = {
  survey: (dataset) => surveyDataset(dataset, true),
  read: (dataset, index, config: CascadeConfig) =>
    readExample(dataset, index, config, config.settings),
  lessons: (course) => cascadeLessons(course, course.job.config as CascadeConfig),
  createObjective: createStageObjective,
};
