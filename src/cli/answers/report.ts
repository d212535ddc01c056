// What `reconstruct` prints when it has finished.
import { groups } from 'd3-array';
import type { Report } from '../../core/types.js';
import { METHODS } from '../../inverse/methods.js';
import { mean } from '../../numerics/vectors.js';
import { inFlags } from '../flags.js';
import { formatCount, formatFrequency, formatPercent } from '../format.js';
import type { Terminal } from '../terminal.js';
import { assumedIn, assumedLine } from './assumed.js';
import type { Outcome } from './outcome.js';
import { nameOf, type Origin } from './picture.js';

const STOPS: Record<Report['stop'], string> = {
  converged: 'converged',
  'noise-level': 'a closer fit would fit noise',
  stalled: 'the fit had stopped improving',
  iterations: 'the limit',
};
const LISTED_SAMPLES = 10;

export interface Run extends Origin {
  out: string;
  volumes?: string[];
  plot?: string;
  /** Those that a pattern or a table gives the samples of the whole dataset. */
  numbers?: readonly number[];
  resumedAt: number;
}

/** Each frequency that any sample used, with the mean misfit of those that were checked at it. */
function misfitsOf(outcomes: Outcome[]): { frequencies: number[]; misfit?: number[] } {
  const pairs = outcomes.flatMap(({ frequencies = [], misfit }) =>
    frequencies.map((frequency, f) => ({ frequency, misfit: misfit?.[f] })),
  );
  const bands = groups(pairs, ({ frequency }) => frequency);
  const checked = outcomes.some(({ misfit }) => misfit);
  return {
    frequencies: bands.map(([frequency]) => frequency),
    misfit: checked
      ? bands.map(([, all]) => mean(all.flatMap((one) => one.misfit ?? [])))
      : undefined,
  };
}

/** The samples by what made them, the commonest first. */
function byMethod(outcomes: Outcome[]): Outcome[][] {
  const known = outcomes.filter(({ method }) => method);
  return groups(known, ({ method, model }) => `${method} ${model}`)
    .map(([, alike]) => alike)
    .sort((a, b) => b.length - a.length);
}

function methodLine(alike: Outcome[], count: number): string {
  const [{ method, model, stage, attempts, handedOver }] = alike;
  const scope = alike.length < count ? `, for ${formatCount(alike.length, 'sample')}` : '';
  if (method === 'difference')
    return `Method: difference (the change from a baseline, through its fields)${scope}`;
  if (method !== 'network') {
    // That of the first attempt says why no network ran.
    const reason =
      !handedOver &&
      attempts?.find((one) => !one.ofBaseline && one.method !== 'difference')?.reason;
    return `Method: ${method} (${METHODS[method!].summary})${scope}${reason ? `. ${inFlags(reason)}` : ''}`;
  }
  const after = count === 1 && stage !== undefined ? `, after stage ${stage}` : '';
  return `Method: the network ${model}${after}${scope}`;
}

/** A line for each scan, or for each run of scans in a long series. */
function changeLines(outcomes: Outcome[], run: Run): string[] {
  const name = (place: number): string => {
    const index = run.first + place;
    return nameOf(index, run.numbers?.[index], run) ?? `sample ${index}`;
  };
  const isLong = outcomes.length > LISTED_SAMPLES;
  const starts = [...outcomes.keys()].filter(
    (i) =>
      outcomes[i].changed !== undefined &&
      !(isLong && outcomes[i].changed === outcomes[i - 1]?.changed),
  );
  return starts.map((start, i) => {
    const last = (starts[i + 1] ?? outcomes.length) - 1;
    const scans = last > start ? `${name(start)} to ${name(last)}` : name(start);
    return `${outcomes[start].changed ? 'A' : 'No'} change stands out from the noise and the drift in ${scans}.`;
  });
}

export function report(terminal: Terminal, run: Run, outcomes: Outcome[]): void {
  const { out, volumes, plot, first, resumedAt } = run;
  const count = outcomes.length;
  const present = <Key extends keyof Outcome>(key: Key) =>
    outcomes.map((outcome) => outcome[key]).filter((value) => value !== undefined);
  /** One entry for each of several samples, and null for a sample without. */
  const each = (key: keyof Outcome) =>
    count > 1 && present(key).length > 0 ? outcomes.map((one) => one[key] ?? null) : undefined;

  const untrusted = outcomes.flatMap(({ trusted }, i) => (trusted === false ? first + i : []));
  if (untrusted.length > 0 && (count > 1 || resumedAt > 0)) {
    const more = untrusted.length > LISTED_SAMPLES ? ', …' : '';
    const listed = untrusted.slice(0, LISTED_SAMPLES).join(', ') + more;
    const message = `${untrusted.length} of ${count} answers are not to be trusted (samples ${listed}).`;
    terminal.warn({ code: 'untrusted-samples', message });
  }
  const { frequencies, misfit } = misfitsOf(outcomes);
  const inHertz = present('unit').includes('m');
  const misfitText = misfit
    ?.map((value, f) => `${formatPercent(value)} at ${formatFrequency(frequencies[f], inHertz)}`)
    .join(', ');
  const errors = present('error');
  const error = errors.length === count ? mean(errors) : undefined;
  const methods = byMethod(outcomes);
  const assumed = assumedIn(outcomes, first);
  const [reports, stages, handedOver] = [
    present('report'),
    present('stage'),
    present('handedOver'),
  ];
  terminal.result(
    {
      ...{ out, volumes, plot, count, resumedAt },
      method: methods[0]?.[0].method,
      model: methods[0]?.[0].model,
      ...(methods.length > 1 && { methods: each('method'), models: each('model') }),
      backend: present('backend').at(-1),
      frequencies,
      assumed: assumed.map((one) => ({ ...one, message: inFlags(one.message) })),
      misfit,
      ...(present('trusted').length > 0 && { trusted: untrusted.length === 0, untrusted }),
      changed: present('changed').length > 0 ? present('changed') : undefined,
      relativeError: error,
      report: reports[0],
      reports: each('report'),
      stage: stages[0],
      stages: each('stage'),
      handedOver: handedOver[0],
      attempts: count > 1 ? undefined : outcomes[0]?.attempts,
    },
    [
      `Wrote ${formatCount(count, 'reconstruction')} to ${volumes?.join(', ') ?? out}`,
      ...assumed.map(assumedLine),
      ...methods.map((alike) => methodLine(alike, count)),
      handedOver.length > 0 &&
        `Waveform inversion finished ${count > 1 ? `${handedOver.length} of them` : 'the job'}, with no error bar. ${handedOver[0]}`,
      ...changeLines(outcomes, run),
      plot && `Picture: ${plot}`,
      count === 1 &&
        reports.length > 0 &&
        stages.length === 0 &&
        `Stopped after ${formatCount(reports[0].iterations, 'iteration')}: ${STOPS[reports[0].stop]}`,
      misfit && `${count > 1 ? 'Mean data' : 'Data'} misfit: ${misfitText}`,
      error !== undefined &&
        `${count > 1 ? 'Mean relative' : 'Relative'} error: ${formatPercent(error)}`,
      untrusted.length > 0 &&
        `${count > 1 ? 'Some answers are' : 'The answer is'} in doubt. The warnings say why.`,
    ],
  );
}
