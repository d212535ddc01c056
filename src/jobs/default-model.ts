// What `reconstruct` uses when it is not told.
import {
  DEFAULT_SIZE,
  defaultFrequencies,
  isRing,
  pairCounts,
  sinogramOf,
} from '../core/geometry.js';
import type { Measurement } from '../core/types.js';
import type { MethodName } from '../inverse/methods.js';
import { wavelengthsAcross } from '../inverse/setup.js';
import { frequencyPositions } from '../network/input.js';
import { beatsWaveform } from '../network/universal/scope.js';
import { checkScopes, type Settings, strayOption } from './reconstruct-options.js';

export const DEFAULT_MODEL = 'general';
/** Stated here so that the choice loads no network. A test holds it to the model's own. */
export const DEFAULT_PROBLEM = {
  angles: DEFAULT_SIZE,
  frequencies: /* @__PURE__ */ defaultFrequencies(DEFAULT_SIZE),
};

function defaultModelTakes(measurement: Measurement): boolean {
  const { calibrate, known, phaseless } = measurement;
  if (!isRing(measurement) || calibrate || known || phaseless) return false;
  return (
    measurement.angles === DEFAULT_PROBLEM.angles &&
    !frequencyPositions(DEFAULT_PROBLEM, measurement).includes(-1)
  );
}

/** Sources times the domain's area in square wavelengths, over all frequencies: a minute or two of FWI. */
const QUICK_WORK = 2e5;

function isQuickToRefine(measurement: Measurement): boolean {
  const solves = pairCounts(measurement).sources * measurement.frequencies.length;
  return solves * wavelengthsAcross(measurement) ** 2 < QUICK_WORK;
}

/** `model` is the shipped one that stands in when none was given. */
export interface Choice {
  method: MethodName | 'network';
  model?: string;
}

/** `size` is that of the answer, where the settings give none. */
export function chooseMethod(measurement: Measurement, settings: Settings, size?: number): Choice {
  if (settings.method || settings.model !== undefined)
    return { method: settings.method ?? 'network' };
  const isContrast = (settings.material ?? 'contrast') === 'contrast';
  // The caller could not know whether a network would run.
  const binding = { ...settings, backend: undefined, material: undefined };
  if (isContrast && defaultModelTakes(measurement)) {
    checkScopes(binding, 'a network');
    return { method: 'network', model: DEFAULT_MODEL };
  }
  // Whoever steers a waveform inversion wants one.
  const isSteered = settings.refine || strayOption(binding, 'universal');
  if (isContrast && !isSteered && beatsWaveform(measurement, (settings.size as number) ?? size))
    return { method: 'network', model: 'universal' };
  const method =
    sinogramOf(measurement) &&
    !isQuickToRefine(measurement) &&
    !measurement.known &&
    !settings.material
      ? 'rytov'
      : 'fwi';
  checkScopes(binding, method);
  return { method };
}
