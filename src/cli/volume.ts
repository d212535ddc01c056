// Answers as volumes. NRRD holds one array, so each further map gets a file of its own.
import { extname } from 'node:path';
import { MAP_NAMES, MAPS } from '../core/maps.js';
import type { Quantity } from '../inverse/quantity.js';
import { bytesOf } from '../io/bytes/pack.js';
import type { StoredAnswer, StoredAnswers } from '../io/read/answers.js';
import { nrrdHeader } from '../io/write/nrrd.js';
import { writeFileAtomic } from '../node/files/atomic.js';
import type { Terminal } from './terminal.js';

const ENDING = '.nrrd';

export const isVolume = (path: string): boolean => extname(path).toLowerCase() === ENDING;

function mapsOf({ medium, extra }: StoredAnswer): Record<string, Float32Array> {
  const maps = [
    ...MAP_NAMES.map((name) => [MAPS[name].stored, medium[name]] as const),
    ...Object.entries(extra),
  ];
  return Object.fromEntries(
    maps.filter(([, values]) => values?.length === medium.size ** 2),
  ) as Record<string, Float32Array>;
}

/** `out` gets the `quantity`, which then stands for η. Resolves to the paths, with `out` first. */
export async function writeVolumes(
  terminal: Terminal,
  out: string,
  answers: StoredAnswers,
  quantity: Quantity = 'eta',
): Promise<string[]> {
  const first = answers.read(0);
  const { slice_pitch: slicePitch } = first.constants;
  if (!slicePitch && answers.count > 1)
    terminal.warn({
      code: 'assumed-slice-pitch',
      message:
        'The rig gives no "slicePitch", so the slices of the volume are as far apart as its nodes.',
    });
  const main = quantity.replace('-', '_');
  const others = Object.keys(mapsOf(first)).filter(
    (name) => name !== main && !(main !== 'eta' && /^eta(_|$)/.test(name)),
  );
  const paths = [out, ...others.map((name) => `${out.slice(0, -ENDING.length)}_${name}${ENDING}`)];
  function* pieces(content: string): Generator<Uint8Array> {
    yield nrrdHeader(first.medium, answers.count, { slicePitch, content });
    for (let index = 0; index < answers.count; index++)
      yield bytesOf(mapsOf(answers.read(index))[content]);
  }
  for (const [i, name] of [main, ...others].entries())
    await writeFileAtomic(paths[i], pieces(name));
  return paths;
}
