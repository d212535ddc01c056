// What a file of ours records of the job that made it, and of its own place in that job.
import * as v from 'valibot';
import { digest } from '../core/digest.js';
import { InputError } from '../core/errors.js';
import { shardRange } from '../core/shard.js';
import { readProvenance } from '../node/files/open.js';
import { namesMany } from '../node/files/paths.js';

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(1));
const shard = v.optional(v.object({ index: count, count }));
const MAKING = v.looseObject({
  command: v.picklist(['generate', 'simulate', 'reconstruct']),
  shard,
  /** Work on all of a shard is itself a shard. */
  inputShard: shard,
  /** The index of its first sample in the whole, unless that is 0. */
  firstSample: v.optional(count),
  /** By the name of a setting, where that only names a file. The first releases recorded none. */
  digests: v.optional(v.record(v.string(), v.string())),
});
/** `convert` hands on the making of what it copies. */
const COPY = v.pipe(
  v.object({ origin: MAKING }),
  v.transform(({ origin }) => origin),
);
const PROVENANCE = v.pipe(v.string(), v.parseJson(), v.union([MAKING, COPY]));

export type Making = v.InferOutput<typeof MAKING>;

/** We write none of these, and some are slow to open. */
const FOREIGN_FILE = /\.(npy|s\d+p|ts|csv|txt|exp|png|tiff?|nc)$/i;
/** These do not change a result. */
const INCIDENTAL = ['program', 'shard', 'firstSample', 'digests', 'backend'];

export async function makingOf(path: string): Promise<Making | undefined> {
  if (FOREIGN_FILE.test(path) || namesMany(path)) return undefined;
  try {
    const parsed = v.safeParse(PROVENANCE, await readProvenance(path));
    if (!parsed.success) return undefined;
    const { inputShard, ...making } = parsed.output;
    return { ...making, shard: making.shard ?? inputShard };
  } catch (error) {
    // Whatever is wrong with the file is reported when it is read in earnest.
    if (!(error instanceof InputError)) throw error;
  }
}

const settingsOf = (making: Making): string[] =>
  Object.keys(making).filter((name) => !INCIDENTAL.includes(name));

/** The first setting in which two files differ, with its values if they are short. */
export function differingSetting(both: Making[], ignored: string[] = []): string | undefined {
  for (const name of new Set(both.flatMap(settingsOf))) {
    const values = both.map((making) => JSON.stringify(making[name]) ?? 'unset');
    const digests = both.map((making) => making.digests?.[name]);
    const [one, other] = digests.every(Boolean) ? digests : values;
    if (one === other || ignored.includes(name)) continue;
    if (values[0] === values[1]) return `${name} (the same name, with other contents)`;
    const shown = values.join(' against ');
    return shown.length < 100 ? `${name} (${shown})` : name;
  }
}

/** The index of a file's first sample in the whole of its job. `generate` records the count that settles it. */
export function firstSampleOf(making?: Making): number {
  if (making?.command !== 'generate' || !making.shard) return making?.firstSample ?? 0;
  return shardRange(Number(making.count), making.shard)[0];
}

const SPOT_CHECKS = 8;

type Whole = { count: number; read(index: number): unknown };

function digestSpots(whole: Whole): string {
  const spots = Array.from({ length: SPOT_CHECKS }, (_, spot) => {
    try {
      return digest(whole.read(Math.round((spot * (whole.count - 1)) / (SPOT_CHECKS - 1))));
    } catch (error) {
      // A bad sample stops only the shard that has it.
      if (!(error instanceof InputError)) throw error;
    }
  });
  return digest([whole.count, spots]);
}

/**
 * For work on a part of something, a digest of that whole, which does not depend on where it lies.
 * Under `shard` it comes from a few of the samples, and for an input that is a shard from that one's making.
 */
export async function lineageOf(
  paths: string[],
  input: Whole,
  { shard }: Pick<Making, 'shard'>,
): Promise<{ whole?: string; inputShard?: Making['shard']; firstSample?: number }> {
  const making = await makingOf(paths[0]);
  const firstSample = firstSampleOf(making) + shardRange(input.count, shard)[0] || undefined;
  if (shard) return { whole: digestSpots(input), firstSample };
  if (!making?.shard || paths.length > 1) return { firstSample };
  const settings = settingsOf(making).map((name) => [name, making.digests?.[name] ?? making[name]]);
  return { whole: digest(Object.fromEntries(settings)), inputShard: making.shard, firstSample };
}
