// Answers as volumes. NRRD holds one array, so each further map gets a file of its own.
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../core/errors.js';
import { MAP_NAMES, MAPS } from '../../core/maps.js';
import { breathe } from '../../core/task.js';
import { QUANTITIES, type Quantity } from '../../inverse/quantity.js';
import { bytesOf } from '../../io/bytes/pack.js';
import type { StoredAnswer, StoredAnswers } from '../../io/read/answers.js';
import { finerSlice, nrrdHeader, ownContent } from '../../io/write/nrrd.js';
import { writeFileAtomic } from '../../node/files/atomic.js';
import { explained } from '../../node/files/failures.js';
import { removeFile } from '../../node/files/refusals.js';
import { openBriefly } from '../../node/files/store.js';
import { resample } from '../../numerics/resample.js';
import { claim } from '../footprint.js';
import type { Terminal } from '../terminal.js';

const ENDING = '.nrrd';

const storedName = (quantity: string): string => quantity.replace('-', '_');
const stemOf = (out: string): string => `${out.slice(0, -ENDING.length)}_`;

function mapsOf({ medium, extra }: StoredAnswer): Map<string, Float32Array | undefined> {
  const maps = [
    ...(extra.echo ? [] : MAP_NAMES).map((name) => [MAPS[name].stored, medium[name]] as const),
    ...Object.entries(extra),
  ];
  return new Map(maps.filter(([, values]) => values?.length === medium.size ** 2));
}

/** The further maps that an earlier run wrote beside `out`. Their headers say so, or name what no main volume holds. */
function earlierMaps(out: string): string[] {
  const [folder, stem] = [dirname(out), basename(stemOf(out))];
  const names = fs.existsSync(folder) ? fs.readdirSync(folder) : [];
  return names.flatMap((name) => {
    const path = join(folder, name);
    if (!name.startsWith(stem) || !name.endsWith(ENDING) || !fs.lstatSync(path).isFile()) return [];
    const { content = '', further } = ownContent(openBriefly(path)) ?? {};
    const mayBeMain = !further && QUANTITIES.map(storedName).includes(content);
    return content && name === stem + content + ENDING && !mayBeMain ? path : [];
  });
}

/**
 * `out` gets the `quantity`, which then stands for η. `first` is the index of the first slice in the
 * whole stack. A slice that lacks a map is NaN in it. Resolves to the paths, with `out` first.
 */
export async function writeVolumes(
  terminal: Terminal,
  out: string,
  answers: Pick<StoredAnswers, 'count' | 'read'>,
  { quantity = 'eta', first = 0 }: { quantity?: Quantity; first?: number },
): Promise<string[]> {
  const { count } = answers;
  const [names, pitches] = [new Set<string>(), new Set<number | undefined>()];
  const doubted: number[] = [];
  const start = answers.read(0);
  let grid = start.medium;
  for (let index = 0; index < count; index++) {
    await breathe(terminal.signal);
    const answer = answers.read(index);
    grid = finerSlice(grid, answer.medium, index);
    if (answer.extra.trusted?.[0] === 0) doubted.push(first + index);
    pitches.add(answer.constants.slice_pitch);
    for (const name of mapsOf(answer).keys()) names.add(name);
  }
  const [slicePitch] = pitches;
  if (pitches.size > 1)
    throw new InputError('bad-shape', 'The slices differ in their pitch, so they form no volume.');
  if (!slicePitch && (count > 1 || first > 0))
    terminal.warn({
      code: 'assumed-slice-pitch',
      message:
        'The rig gives no "slicePitch", so the slices of the volume are as far apart as its nodes.',
    });
  const main = names.has(storedName(quantity)) ? storedName(quantity) : [...names][0];
  const others = [...names].filter(
    (name) => name !== main && !(main !== 'eta' && /^eta(_|$)/.test(name)),
  );
  const paths = [out, ...others.map((name) => stemOf(out) + name + ENDING)];

  const earlier = explained('read', dirname(out), () => earlierMaps(out));
  const stale = earlier.filter((path) => !paths.some((other) => join(other) === path));
  claim({ writes: [...paths, ...stale] });
  const taken = paths.slice(1).find((path) => fs.existsSync(path) && !earlier.includes(join(path)));
  if (taken) {
    const message = `Cannot write ${taken}: a file of that name is no part of an earlier ${out}. Move it away.`;
    throw new InputError('bad-option', message, { path: taken });
  }

  function* pieces(content: string): Generator<Uint8Array> {
    yield nrrdHeader(grid, count, {
      slicePitch,
      content,
      first,
      bottom: start.z?.[0],
      doubted,
      further: content !== main,
    });
    const absent = new Float32Array(grid.size ** 2).fill(NaN);
    for (let index = 0; index < count; index++)
      yield bytesOf(resample(mapsOf(answers.read(index)).get(content) ?? absent, grid.size));
  }
  for (const [i, name] of [main, ...others].entries())
    await writeFileAtomic(paths[i], pieces(name));
  for (const path of stale) explained('write', path, () => removeFile(path));
  return paths;
}
