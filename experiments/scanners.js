// Drawn scanners against ideal rigs, on the same objects: node --import tsx experiments/scanners.js [COUNT] [JOURNAL]
// Each finished draw is a line of the journal, so a second run goes on where the first stopped.
import { appendFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { middleOf, regionOf } from '../src/core/geometry.js';
import { relativeDistance } from '../src/core/metrics.js';
import { percent } from '../src/core/wording.js';
import { toQuantity } from '../src/inverse/quantity.js';
import { reconstruct } from '../src/jobs/reconstruct.js';
import { innerProduct } from '../src/numerics/complex-vectors.js';
import { minus, plus, polar, scaled, times } from '../src/numerics/complex.js';
import { median } from '../src/numerics/vectors.js';
import { discMedium } from '../test/support/disc-series.js';
import { drawScanner, record } from '../test/support/scanners.js';

const [count = 100, journal = fileURLToPath(new URL('work/scanners.jsonl', import.meta.url))] =
  process.argv.slice(2);

/** Of the permittivity or the speed of sound, less the bath's, within the domain's radius. */
function errorOf(
  { microwave, actual, frequencies, discsAt },
  { size, domain },
  values,
  move = (point) => point,
) {
  const referenceFrequency = middleOf(frequencies);
  const [host, inclusion] = discsAt(referenceFrequency);
  const [outer, inner] = [host, inclusion].map(
    (disc) => discMedium({ ...disc, centre: move(disc.centre), eta: 1 }, size, domain).eta,
  );
  const image = (part) =>
    outer.map(
      (share, i) => (share - inner[i]) * (host[part] ?? 0) + inner[i] * (inclusion[part] ?? 0),
    );
  const truth = {
    size,
    domain,
    eta: image('eta'),
    ...(microwave && { etaImag: image('etaImag'), referenceFrequency }),
  };
  const { eta: expected } = toQuantity(truth, microwave ? 'permittivity' : 'sound-speed', {
    speed: actual.speed,
    background: actual.background,
    frequency: referenceFrequency,
  });
  const region = regionOf(size, domain);
  const [found, wanted] = [values, expected].map((all) =>
    all.map((value) => value - expected[0]).filter((_, i) => region[i]),
  );
  return relativeDistance(found, wanted);
}

/** The turn, and without a wall the shift, that take the antennas nearest to their stated places. No scan shows them. */
function blindMotion(actual, stated) {
  const [ours, theirs] = [actual, stated].map(({ sources }) => sources.positions);
  const middle = actual.wall ? [0, 0] : scaled(plus(...ours), 1 / ours.length);
  const [re, im] = innerProduct(theirs.flat(), ours.flat());
  return (point) => times(minus(point, middle), polar(1, Math.atan2(im, re)));
}

/** A run that takes more seconds of processor time counts as a blank picture. */
const PATIENCE = 30;

async function run(scanner, actual, rig) {
  const { frequencies, microwave } = scanner;
  const { total, empty } = record(scanner, actual);
  const [start, stop] = [process.cpuUsage(), new AbortController()];
  const seconds = () => process.cpuUsage(start).user / 1e6;
  const watch = setInterval(() => seconds() > PATIENCE && stop.abort(), 200);
  try {
    const { medium, values, trusted, assumed } = await reconstruct(
      { rig, frequencies, data: total },
      {
        empty: { rig, frequencies, data: empty },
        quantity: microwave ? 'permittivity' : 'sound-speed',
        signal: stop.signal,
        onWarning() {},
      },
    );
    return {
      error: errorOf(scanner, medium, values),
      aligned: errorOf(scanner, medium, values, blindMotion(actual, rig)),
      trusted,
      assumed: assumed.map(({ cause }) => cause),
      seconds: seconds(),
    };
  } catch (error) {
    if (!stop.signal.aborted) throw error;
    return { error: 1, aligned: 1, trusted: false, assumed: [], seconds: seconds() };
  } finally {
    clearInterval(watch);
  }
}

const draws = existsSync(journal)
  ? readFileSync(journal, 'utf8').split('\n').filter(Boolean).map(JSON.parse)
  : [];
mkdirSync(dirname(journal), { recursive: true });
for (let seed = draws.length; seed < count; seed++) {
  const scanner = drawScanner(seed);
  const { microwave, flaws, actual, stated, ideal } = scanner;
  const draw = {
    seed,
    microwave,
    flaws,
    real: await run(scanner, actual, stated),
    ideal: await run(scanner, ideal, ideal),
  };
  appendFileSync(journal, `${JSON.stringify(draw)}\n`);
  draws.push(draw);
}

const GROUPS = {
  all: () => true,
  microwave: ({ microwave }) => microwave,
  ultrasound: ({ microwave }) => !microwave,
  'with a wall': ({ flaws }) => flaws.wall,
  'misplaced antennas': ({ flaws }) => flaws.misplaced,
  'point antennas': ({ flaws }) => flaws.points,
  'a wrong bath': ({ flaws }) => flaws.bath,
};
console.table(
  Object.entries(GROUPS).map(([scanners, belongs]) => {
    const some = draws.filter(belongs);
    const [real, ideal] = ['real', 'ideal'].map((rig) =>
      median(some.map((draw) => draw[rig].error)),
    );
    return {
      scanners,
      count: some.length,
      'median error': percent(real, 1),
      'in an ideal rig': percent(ideal, 1),
      ratio: (real / ideal).toFixed(2),
      'ratio, aligned': (median(some.map((draw) => draw.real.aligned)) / ideal).toFixed(2),
      trusted: some.filter((draw) => draw.real.trusted).length,
    };
  }),
);
