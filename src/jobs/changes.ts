// The change of each scan from one that was taken before. That baseline is reconstructed once.
import { checkMeasurement } from '../core/checks.js';
import { badOption, InputError, type Warning } from '../core/errors.js';
import { pairCounts } from '../core/geometry.js';
import { optionsOf } from '../core/premises.js';
import { warn } from '../core/task.js';
import type { Measurement, Medium, RigMeasurement, TaskOptions } from '../core/types.js';
import { optionName } from '../core/wording.js';
import { type ChangeTracker, trackChanges } from '../inverse/change/index.js';
import { lossQuantity, type Quantity, surroundingsOf, usualQuantity } from '../inverse/quantity.js';
import { describer } from '../measurement/description.js';
import { withoutNoisy } from '../measurement/faulty-antennas.js';
import { asRig } from '../measurement/pairs.js';
import { rootMeanSquare } from '../numerics/vectors.js';
import { changeOf, inQuantities } from './quantities.js';
import type { Pipeline, Reconstruction, ReconstructOptions, SampleOptions } from './reconstruct.js';

export interface Changes {
  /** With `before`: its answer. `medium` is that with the change. */
  baseline?: Medium;
  /** Whether a change stands out from the noise and the cables' drift. */
  changed?: boolean;
  /** How much each quantity has risen, [y, x]. */
  changes?: Partial<Record<Quantity, Float32Array>>;
}

const needsPhase = (): Error =>
  badOption('before', `${optionName('before')} needs data with their phase.`);

function checkComparable(before: Measurement, scan: Measurement): void {
  const [ours, theirs] = [before, scan].map((one) => Object.values(pairCounts(one)).join(' × '));
  if (ours === theirs) return;
  const message = `The scan of ${optionName('before')} has ${ours} sources and receivers, and the data ${theirs}.`;
  throw new InputError('bad-shape', message, { option: 'before' });
}

/** `open` gives the pipeline of settings that have no `before`. */
export async function followChanges(
  { before, ...settings }: ReconstructOptions & { before: Measurement },
  open: (settings: ReconstructOptions) => Promise<Pipeline>,
): Promise<Pipeline> {
  checkMeasurement(before);
  if (before.phaseless || settings.phaseless) throw needsPhase();
  const { quantity, speed, trust = true } = settings;
  const asked = quantity && quantity !== 'auto' ? quantity : undefined;
  // Echoes would give no medium, and so no fields.
  const plain = await open({ ...settings, quantity: asked ?? 'eta' });
  let tracker: ChangeTracker | undefined;

  async function start(options: SampleOptions) {
    const warnings: Warning[] = [];
    const onWarning = (warning: Warning): void =>
      void warnings.push({
        ...warning,
        message: `In the scan before the change: ${warning.message}`,
      });
    const answer = await plain.reconstruct(before, { ...options, onWarning });
    // What was assumed on reading comes with every scan by itself.
    const found = answer.assumed.filter(
      ({ cause }) => !before.assumed?.some((own) => own.cause === cause),
    );
    const assuming = { ...settings, ...optionsOf(found), select: answer.frequencies };
    const describe = await describer(before, assuming);
    function calibrated(scan: Measurement, task: TaskOptions): RigMeasurement {
      const { measurement, warnings } = describe(scan);
      for (const warning of warnings) warn(task, warning);
      return asRig(withoutNoisy(measurement, task));
    }
    const recorded = calibrated(before, { onWarning() {} });
    if (recorded.phaseless) throw needsPhase();
    tracker = await trackChanges(answer.medium, recorded, options.signal);
    return {
      answer,
      warnings,
      assuming,
      calibrated,
      surroundings: surroundingsOf(recorded, speed),
    };
  }
  let started: ReturnType<typeof start> | undefined;

  /** A whole inversion from the baseline, which changes it only as far as the data demand. */
  async function invertWhole(
    scan: Measurement,
    initial: Medium,
    assuming: ReconstructOptions,
    options: SampleOptions,
  ) {
    const ofNetworks = {
      model: undefined,
      backend: undefined,
      stages: undefined,
      refine: undefined,
      regularization: undefined,
    };
    const whole = await open({ ...assuming, ...ofNetworks, method: 'fwi', initial, asGiven: true });
    const { signal, onProgress, onWarning, helpers } = options;
    return whole
      .reconstruct(scan, { signal, onProgress, onWarning, helpers })
      .finally(whole.dispose);
  }

  return {
    async reconstruct(scan, options) {
      checkMeasurement(scan);
      checkComparable(before, scan);
      const { answer, warnings, assuming, calibrated, surroundings } = await (started ??=
        start(options));
      for (const warning of warnings) warn(options, warning);
      const { medium: baseline, frequencies, assumed } = answer;
      const change = await tracker!.follow(calibrated(scan, options), options.signal);
      const whole = !change.explained && (await invertWhole(scan, baseline, assuming, options));
      const { medium, misfit } = whole || change;
      const own = {
        method: 'difference' as const,
        misfit: rootMeanSquare(change.misfit),
        chosen: !whole,
      };
      const reason = 'The change is too large for difference imaging.';
      const main = asked ?? usualQuantity(medium, surroundings);
      const quantities = new Set<Quantity>([
        'eta',
        main,
        lossQuantity(medium, main, surroundings) ?? main,
      ]);
      const values = inQuantities({ medium }, quantity, surroundings);
      for (const name of Object.keys(values.quantities ?? {})) quantities.add(name as Quantity);
      return {
        medium,
        method: whole ? whole.method : own.method,
        attempts: [
          ...answer.attempts.map((attempt) => ({ ...attempt, ofBaseline: true, chosen: false })),
          own,
          ...(whole ? whole.attempts.map((attempt) => ({ reason, ...attempt })) : []),
        ],
        ...(trust && {
          misfit,
          trusted: answer.trusted !== false && (!whole || whole.trusted !== false),
        }),
        assumed,
        frequencies,
        ...values,
        baseline,
        changed: medium !== baseline,
        changes: Object.fromEntries(
          Array.from(quantities, (name) => [
            name,
            changeOf(medium, baseline, name, surroundings).eta,
          ]),
        ),
      } satisfies Reconstruction;
    },
    dispose() {
      tracker?.release();
      plain.dispose();
    },
  };
}
