// How much each study computes.
import { FAMILIES } from './paper.js';

const everyFamily = (value) => Object.fromEntries(FAMILIES.map((family) => [family, value]));

/** [model, media]: inside the model's family, then outside it. */
const refinements = [
  ['triangles-5', 'triangles-5'],
  ['shepp-logan', 'shepp-logan'],
  ['triangles-5', 'squares'],
  ['shepp-logan', 'smooth'],
];

export const BUDGETS = {
  /** What docs/results.md shows, and the shipped models come from. */
  recorded: {
    samples: 2048,
    tests: 500,
    fwiTests: 10,
    robustnessTests: 100,
    // Phantoms stand roughly upright, so turning them only makes the task harder.
    uncompressed: {
      ...everyFamily({ epochs: 6 }),
      'shepp-logan': { epochs: 6, augment: false },
      'triangles-10': { epochs: 16 },
    },
    compressed: { ...everyFamily({ epochs: 2 }), 'shepp-logan': { epochs: 2, augment: false } },
    general: { samples: 4096, training: { epochs: 5, noise: 0.15 } },
    baselines: { families: ['shepp-logan', 'triangles-5'], training: { minutes: 0.75 } },
    // Short runs see 2,048 samples in all, whatever the size of their set.
    short: { tests: 200, training: (samples) => ({ epochs: Math.ceil(2048 / samples) }) },
    sampleFamilies: ['triangles-5'],
    everyFrequencyAtEveryCount: false,
    sizeSamples: 256,
    sizeTests: 32,
    refinements,
    refinementTests: 4,
  },

  /** The paper's set sizes and epochs. */
  full: {
    samples: 2048,
    tests: 500,
    fwiTests: 10,
    robustnessTests: 500,
    uncompressed: everyFamily({ epochs: 100 }),
    compressed: everyFamily({ epochs: 100 }),
    general: { samples: 20480, training: { epochs: 10, noise: 0.15 } },
    baselines: { families: FAMILIES, training: { epochs: 100 } },
    short: { tests: 200, training: () => ({ epochs: 100 }) },
    sampleFamilies: FAMILIES,
    everyFrequencyAtEveryCount: true,
    sizeSamples: 1024,
    sizeTests: 200,
    refinements,
    refinementTests: 20,
    largeSet: { samples: 20000, training: { epochs: 100 } },
  },
};
