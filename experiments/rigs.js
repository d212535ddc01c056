// Cascades beside full-waveform inversion, on rigs that are not a full ring.
import { shippedModel } from './models.js';
import { scores } from './scores.js';
import { inTurn, percent, trainingCost } from './table.js';

const arc = (count, from, to) =>
  Array.from(
    { length: count },
    (_, i) => +((Math.PI / 180) * (from + ((to - from) * i) / (count - 1))).toFixed(6),
  );

export const CASES = {
  'half-open': {
    rig: {
      sources: { kind: 'plane', angles: arc(12, 0, 180) },
      receivers: { kind: 'far', angles: arc(32, -30, 210) },
    },
    media: 'mixed',
    data: { frequencies: [2.5, 5, 10], noise: 0.02 },
    fwi: {},
  },
  antennas: {
    rig: {
      sources: { kind: 'line', count: 16, radius: 3 },
      receivers: { kind: 'point', count: 32, radius: 3 },
      background: { permittivity: 1 },
      domain: { side: 2, unit: 'm' },
    },
    media: 'discs',
    data: { frequencies: 4e8, size: 48, noise: 0.2 },
    fwi: { min: 0 },
  },
};

export const rigs = (lab, budget) =>
  inTurn(Object.entries(CASES), async ([name, { rig, media, data, fwi }]) => {
    const { samples, tests, minutes } = budget.rigs;
    const options = { ...data, rig: lab.rig(name, rig) };
    const model = lab.model(lab.trainingSet(media, samples, options), {
      model: 'cascade',
      minutes,
    });
    const unseen = lab.testSet(media, tests, options);
    const { mean, coverage } = await scores(lab, unseen, model);
    const classical = await lab.error(unseen, { method: 'fwi', ...fwi });
    const universal = shippedModel(lab, budget, 'universal');
    return {
      rig: name,
      cascade: percent(mean),
      '`universal`': percent(await lab.error(unseen, { model: universal, ...fwi })),
      FWI: percent(classical),
      ratio: (mean / classical).toFixed(2),
      'inside the error bar': percent(coverage),
      training: trainingCost(model),
    };
  });
