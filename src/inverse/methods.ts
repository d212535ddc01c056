// The table of classical methods. The flags, their help, what each applies to, and their checks come from here.
import { fbp } from './back-projection/method.js';
import { das } from './delay-and-sum/method.js';
import type { Method, OptionSpec } from './method.js';
import { obstacle } from './obstacle/method.js';
import { rytov } from './rytov/method.js';
import { rytov3d } from './volume/method.js';
import { fwi } from './waveform/method.js';

export const METHODS = { fbp, rytov, 'rytov-3d': rytov3d, fwi, obstacle, das };

export type MethodName = keyof typeof METHODS;
export const METHOD_NAMES = /* @__PURE__ */ Object.keys(METHODS) as MethodName[];

type OptionsOf<Name extends MethodName> =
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

export function checkMethodOptions(options: MethodOptions): void {
  for (const { name, check } of methodOptions())
    if (options[name] !== undefined) check?.(name, options[name] as never);
}
