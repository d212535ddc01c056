// The table of methods. The flags, their help, what each applies to, and their checks come from here.
import {
  checkInteger,
  checkMedium,
  checkNotNegative,
  checkNumber,
  checkPositive,
} from '../core/checks.js';
import type { Measurement, Medium } from '../core/types.js';
import { checkMaterial } from '../forward/materials/index.js';
import type { Answer, Invert, Method, OptionSpec, RunOptions } from './method.js';
import { requirePhase, withinRegion } from './setup.js';

const size: OptionSpec = { kind: 'count', value: 'N', help: 'nodes a side' };
const absorbing: OptionSpec = { kind: 'switch', help: 'recover the imaginary part of eta too' };

const bound = (side: string): OptionSpec => ({
  kind: 'number',
  value: 'ETA',
  help: `${side} bound on eta`,
  check: checkNumber,
});

const mediumFile = (help: string): OptionSpec => ({
  kind: 'medium',
  value: 'FILE',
  help,
  check: (_, medium: Medium) => checkMedium(medium),
});

/** Takes the type of the options from the method's own function, and demands a spec for each. */
const method = <Options>(entry: Method<Options>): Method<Options> => entry;

export const METHODS = {
  fbp: method({
    summary: 'back-projection',
    load: async () => (await import('./back-projection/index.js')).runBackProjection,
    options: {
      size,
      absorbing,
      regularization: {
        kind: 'number',
        value: 'WEIGHT',
        help: 'Tikhonov weight',
        check: checkPositive,
      },
    },
  }),
  rytov: method({
    summary: 'back-propagation of the phase',
    load: async () => (await import('./rytov/index.js')).runRytov,
    options: { size, absorbing },
  }),
  fwi: method({
    summary: 'full-waveform inversion',
    load: async () => (await import('./waveform/index.js')).runWaveformInversion,
    slow: true,
    phaseless: true,
    options: {
      size,
      absorbing,
      material: {
        kind: 'name',
        value: 'NAME',
        help: 'contrast (default), dielectric for tissue over a wide band, or acoustic for density too',
        check: checkMaterial,
      },
      initial: mediumFile('a medium from which to start'),
      min: bound('lower'),
      max: bound('upper'),
      totalVariation: {
        kind: 'number',
        value: 'WEIGHT',
        help: 'multiple of the default penalty; 0 for none',
        check: checkNotNegative,
      },
      iterations: {
        kind: 'count',
        value: 'N',
        help: 'most iterations of the last stage',
        check: (name, value: number) => checkInteger(name, value, 1),
      },
    },
  }),
};

export type MethodName = keyof typeof METHODS;
export const METHOD_NAMES = /* @__PURE__ */ Object.keys(METHODS) as MethodName[];

/** The method that `refine` runs from a first answer. */
export const REFINER = 'fwi' satisfies MethodName;

export type OptionsOf<Name extends MethodName> =
  (typeof METHODS)[Name] extends Method<infer Options> ? Options : never;

/** The options of all methods together. */
export type MethodOptions = {
  [Name in MethodName]: (options: OptionsOf<Name>) => void;
}[MethodName] extends (options: infer All) => void
  ? All
  : never;

const specsOf = (name: MethodName): Record<string, OptionSpec> => METHODS[name].options;

/** Each option once, with the methods that take it. */
export function methodOptions(): (OptionSpec & {
  name: keyof MethodOptions;
  methods: MethodName[];
})[] {
  const specs = new Map(METHOD_NAMES.flatMap((name) => Object.entries(specsOf(name))));
  return [...specs].map(([option, spec]) => ({
    ...spec,
    name: option as keyof MethodOptions,
    methods: METHOD_NAMES.filter((name) => option in specsOf(name)),
  }));
}

/** Hands the method those of `options` that are its own, once they have passed their checks. */
export async function runMethod(
  name: MethodName,
  measurement: Measurement,
  options: MethodOptions & RunOptions = {},
): Promise<Answer> {
  const { signal, onProgress, onWarning, helpers, position, onPosition } = options;
  const own: Record<string, unknown> = {
    signal,
    onProgress,
    onWarning,
    helpers,
    position,
    onPosition,
  };
  for (const [option, { check }] of Object.entries(specsOf(name))) {
    own[option] = options[option as keyof MethodOptions];
    if (own[option] !== undefined) check?.(option, own[option] as never);
  }
  const invert: Invert<MethodOptions> = await METHODS[name].load();
  if (!METHODS[name].phaseless) requirePhase(measurement, `The method ${name}`);
  const answer = await invert(measurement, own);
  return { ...answer, medium: withinRegion(answer.medium, measurement) };
}
