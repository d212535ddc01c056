// How much each study computes.
import { FAMILIES, OWN_FAMILIES } from './paper.js';

const everyFamily = (value) => Object.fromEntries(FAMILIES.map((family) => [family, value]));

/** [model, media]: inside the model's family, then outside it. */
const refinements = [
  ['triangles-5', 'triangles-5'],
  ['shepp-logan', 'shepp-logan'],
  ['triangles-5', 'squares'],
  ['shepp-logan', 'smooth'],
];

/** [kind, the η of white] */
const pictures = [
  ['mri', 0.2],
  ['mri', 0.4],
  ['micrographs', 0.3],
  ['photographs', 0.3],
];

// Phantoms stand roughly upright, so turning them only makes the task harder.
const shortRuns = {
  ...everyFamily({ epochs: 6 }),
  'shepp-logan': { epochs: 6, augment: false },
  'triangles-10': { epochs: 16 },
};

/** A preset's own recipe, which includes the paper's number of epochs. */
const published = { preset: 'paper' };

/** The paper's schedules span days of computing, so a shorter run gets one that ends with it. */
const PRESET_RATES = {
  // At twice this rate one step can undo all that it has learnt.
  uncompressed: { learningRate: 0.002, batchSize: 8 },
  compressed: { learningRate: 0.003, batchSize: 8 },
  wbbn: { learningRate: 0.005 },
  fno: { learningRate: 0.006 },
};

const presetsFor = (minutes) =>
  Object.fromEntries(
    Object.entries(PRESET_RATES).map(([name, rates]) => [
      name,
      { ...published, minutes, schedule: 'linear', ...rates },
    ]),
  );

const [brief, long] = [presetsFor(10), presetsFor(30)];

/** The baselines have over a million weights, for which 2,048 samples are few without the grid's symmetries. */
const augmented = (recipe) => ({ ...recipe, augment: true });

/** Half of the samples follow the grid, and half do not. */
const familyCascade = (training) => ({
  samples: { onGrid: 2048, offGrid: 2048 },
  training: { minutes: 15, ...training },
  barSamples: 64,
});

const generalSamples = { onGrid: 3072, offGrid: 5120 };

export const BUDGETS = {
  /** What docs/results.md shows, and the shipped models come from. */
  recorded: {
    samples: 2048,
    tests: 500,
    offGridTests: 128,
    fwiTests: 10,
    robustnessTests: 100,
    cascades: {
      'shepp-logan': familyCascade({ augment: false }),
      smooth: familyCascade({ learningRate: 0.003 }),
      'triangles-10': familyCascade(),
      'triangles-5': familyCascade({ learningRate: 0.003 }),
      'triangles-3': familyCascade({ learningRate: 0.003 }),
      squares: familyCascade({ learningRate: 0.003 }),
      general: {
        samples: generalSamples,
        training: { minutes: 45, learningRate: 0.002 },
      },
    },
    textured: {
      samples: { mixed: generalSamples, textured: { offGrid: 3072 } },
      training: { minutes: 45 },
      barSamples: 64,
      // For the families that have no table of their own.
      tests: 32,
      offGridTests: 32,
    },
    universal: {
      // Validation only scales the error bar.
      legs: [
        { minutes: 20, learningRate: 3e-3, validation: 0 },
        { minutes: 80, learningRate: 2.5e-3, validation: 0 },
        { minutes: 75, learningRate: 1.5e-3 },
        { minutes: 65, learningRate: 8e-4 },
      ],
      rigs: 100,
    },
    rigs: { samples: 4096, tests: 64, minutes: 10 },
    uncompressed: shortRuns,
    compressed: { ...everyFamily({ epochs: 2 }), 'shepp-logan': { epochs: 2, augment: false } },
    general: { samples: 4096, training: { epochs: 5, noise: 0.15 } },
    presets: {
      'shepp-logan': { ...long, fno: { ...long.fno, augment: false } },
      smooth: {
        ...long,
        compressed: brief.compressed,
        wbbn: augmented(long.wbbn),
        fno: augmented(long.fno),
      },
      'triangles-10': { ...brief, uncompressed: long.uncompressed, fno: augmented(brief.fno) },
      'triangles-5': { ...brief, uncompressed: long.uncompressed, fno: augmented(long.fno) },
      'triangles-3': { ...brief, fno: augmented(brief.fno) },
    },
    // 3,771 steps, by when the paper's schedule has spent 95% of its learning rate.
    literalRecipe: { ...published, epochs: 31 },
    glorotRecipe: brief.uncompressed,
    // Short runs see 2,048 samples in all, whatever the size of their set.
    short: { tests: 200, training: (samples) => ({ epochs: Math.ceil(2048 / samples) }) },
    sampleFamilies: ['triangles-5'],
    everyFrequencyAtEveryCount: false,
    sizeSamples: 256,
    sizeTests: 32,
    refinements,
    refinementTests: 4,
    tuning: { samples: 128, tests: 32, minutes: 2 },
    pictures,
    diagnoses: 200,
  },

  /** The paper's networks, recipes, set sizes and epochs. */
  full: {
    samples: 2048,
    tests: 500,
    offGridTests: 500,
    fwiTests: 10,
    robustnessTests: 500,
    cascades: Object.fromEntries(
      [...OWN_FAMILIES, 'general'].map((name) => [
        name,
        { samples: { onGrid: 10240, offGrid: 10240 }, training: { minutes: 240 } },
      ]),
    ),
    universal: { legs: [{ minutes: 2400 }], rigs: 1000 },
    rigs: { samples: 20480, tests: 500, minutes: 240 },
    uncompressed: everyFamily(published),
    compressed: everyFamily(published),
    general: { samples: 20480, training: { epochs: 10, noise: 0.15 } },
    presets: everyFamily({
      uncompressed: published,
      compressed: published,
      wbbn: published,
      fno: published,
    }),
    literalRecipe: published,
    glorotRecipe: presetsFor(240).uncompressed,
    short: { tests: 200, training: () => published },
    sampleFamilies: FAMILIES,
    everyFrequencyAtEveryCount: true,
    sizeSamples: 1024,
    sizeTests: 200,
    refinements,
    refinementTests: 20,
    tuning: { samples: 128, tests: 128, minutes: 2 },
    pictures,
    diagnoses: 1000,
    largeSet: { samples: 20000, training: published },
  },
};
