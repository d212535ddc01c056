// What a short run gains by starting from a shipped model.
import { shippedModel } from './models.js';
import { fineTestSet } from './moved-media.js';
import { CASES } from './rigs.js';
import { inTurn, percent } from './table.js';

function problems(lab, { samples, tests }) {
  const { rig, media, data } = CASES.antennas;
  const { frequencies, size, noise } = data;
  const acquisition = { rig, frequencies: [frequencies] };
  return {
    general: {
      subject: '`breast`, on the ring',
      training: lab.trainingSet('breast', samples, { offGrid: true }),
      unseen: fineTestSet(lab, 'breast', tests),
    },
    universal: {
      subject: `\`${media}\`, on \`antennas\``,
      training: lab.trainingSet(media, samples, {
        ...data,
        offGrid: true,
        rig: lab.rig('antennas', rig),
      }),
      unseen: fineTestSet(lab, media, tests, { name: 'antennas', size, acquisition, noise }),
    },
  };
}

export const tuning = (lab, budget) =>
  inTurn(Object.entries(problems(lab, budget.tuning)), async ([name, problem]) => {
    const { subject, training, unseen } = problem;
    const error = async (model) => percent(await lab.error(unseen, { model }));
    const trained = (start) => lab.model(training, { ...start, minutes: budget.tuning.minutes });
    const from = shippedModel(lab, budget, name);
    return {
      model: `\`${name}\``,
      objects: subject,
      'as shipped': await error(from),
      tuned: await error(trained({ from })),
      'a cascade from nothing': await error(trained({ model: 'cascade' })),
    };
  });
