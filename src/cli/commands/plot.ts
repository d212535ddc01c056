import { checkInteger } from '../../core/checks.js';
import { badOption } from '../../core/errors.js';
import type { Quantity } from '../../inverse/quantity.js';
import { type PlottedQuantity, plotSheets } from '../../jobs/picture.js';
import { writeFileAtomic } from '../../node/files/atomic.js';
import { openAnswers } from '../../node/files/open.js';
import { checkRange } from '../../plot/index.js';
import { formatOf, sheetOf, storedVolume, usualSamples } from '../answers/picture.js';
import { formatCount } from '../format.js';
import { type BathFlags, bathOf, mapOptions } from '../maps.js';
import { firstSampleOf, makingOf } from '../making.js';
import { type CommonFlags, mediaReadOptionsOf, type ReadFlags } from '../options.js';
import type { Terminal } from '../terminal.js';

interface Flags extends CommonFlags, BathFlags, Omit<ReadFlags, 'quantity'> {
  out: string;
  quantity?: PlottedQuantity;
  range?: [number, number];
  samples?: (number | [from: number, to: number])[];
}

/** Each may have four panels. */
const MOST_SAMPLES = 16;

function listedSamples(
  listed: NonNullable<Flags['samples']>,
  first: number,
  count: number,
): number[] {
  const spans = listed.map((item) => (Array.isArray(item) ? item : [item, item]));
  for (const index of spans.flat())
    checkInteger('Each of --samples', index, first, first + count - 1);
  if (spans.reduce((sum, [from, to]) => sum + to - from + 1, 0) > MOST_SAMPLES)
    throw badOption('samples', `A picture holds at most ${MOST_SAMPLES} samples.`);
  return spans.flatMap(([from, to]) =>
    Array.from({ length: to - from + 1 }, (_, i) => from + i - first),
  );
}

export async function run(terminal: Terminal, flags: Flags, [path]: string[]): Promise<void> {
  const { out, quantity, range } = flags;
  if (range) checkRange(range);
  const { onWarning } = terminal.task;
  const reading = { ...mediaReadOptionsOf({ ...flags, quantity: undefined }), onWarning };
  const making = await makingOf(path);
  const given = bathOf(flags);
  const { options, bath } = await mapOptions(path, reading, given);
  const answers = await openAnswers([path], options);
  try {
    const volume = !flags.samples && storedVolume(answers, bath);
    if (volume) {
      const { plotVolume } = await import('../../jobs/volume-picture.js');
      const style = { quantity: quantity as Quantity, range, format: formatOf(out) };
      await writeFileAtomic(out, plotVolume(volume, style));
      return terminal.result({ out }, [`Drew three slices through the volume in ${out}`]);
    }
    const first = firstSampleOf(making);
    const places = flags.samples
      ? listedSamples(flags.samples, first, answers.count)
      : usualSamples(answers);
    const inputs =
      making?.command === 'reconstruct' ? [making.inputs ?? []].flat().map(String) : [];
    const origin = { inputs, first, total: making?.shard ? undefined : answers.count };
    const sheets = places.map((place) => sheetOf(answers, place, origin, bath));
    const shown = quantity ?? (options.quantity === 'eta' ? undefined : options.quantity);
    const picture = plotSheets(sheets, {
      quantity: shown,
      range,
      format: formatOf(out),
      alone: !!quantity,
    });
    await writeFileAtomic(out, picture);
    terminal.result({ out, samples: places.map((place) => first + place) }, [
      `Drew ${formatCount(places.length, 'sample')} in ${out}`,
    ]);
  } finally {
    answers.close();
  }
}
