import manifest from '../../../package.json' with { type: 'json' };
import { elementCount } from '../../core/arrays.js';
import { badOption } from '../../core/errors.js';
import { rigCounts } from '../../core/geometry.js';
import { isScanned } from '../../forward/views.js';
import { checkPhysics } from '../../io/index.js';
import type { FileDescription, PhysicsReport } from '../../io/index.js';
import { MEDIA_FAMILIES } from '../../media/index.js';
import type { CascadeSettings } from '../../network/cascade/settings.js';
import { describeModel, looksLikeModel, SHIPPED_MODELS } from '../../network/index.js';
import { describePath, writeFileAtomic } from '../../node/files/index.js';
import { openShots } from '../../node/files/open.js';
import { inputFiles } from '../../node/files/paths.js';
import { openSource } from '../../node/files/store.js';
import { openModel } from '../../node/model-file.js';
import { usableCores } from '../../node/cores.js';
import { simdBuild } from '../../wasm/load.js';
import { inFlags } from '../flags.js';
import { formatCount, formatFrequency, formatPercent, formatRecord } from '../format.js';
import { withDataset } from '../inputs.js';
import { readOptionsOf } from '../options.js';
import type { CommonFlags, ReadFlags } from '../options.js';
import type { Terminal } from '../terminal.js';

const SIGNATURE_BYTES = 16;

function isModel(path: string): boolean {
  if (SHIPPED_MODELS.includes(path)) return true;
  const source = openSource(inputFiles(path)[0]);
  try {
    const start = new Uint8Array(Math.min(source.size, SIGNATURE_BYTES));
    source.readInto(start, 0);
    return looksLikeModel(start);
  } finally {
    source.close();
  }
}

const LISTED_ENTRIES = 24;

/** A file may have thousands of attributes and small arrays, so only its largest arrays are listed. */
function listing(arrays: FileDescription['arrays'], others: string[]) {
  const largest = new Set(
    arrays
      .toSorted((a, b) => elementCount(b.shape) - elementCount(a.shape))
      .slice(0, LISTED_ENTRIES),
  );
  const shown = arrays.filter((array) => largest.has(array));
  const unlisted = arrays.length - shown.length + Math.max(0, others.length - LISTED_ENTRIES);
  return {
    arrays: new Map(shown.map(({ name, type, shape }) => [name, `${type} [${shape.join(', ')}]`])),
    others: others.slice(0, LISTED_ENTRIES),
    unlisted: unlisted > 0 ? `${unlisted} smaller entries, which --json lists` : undefined,
  };
}

function fileLines(description: FileDescription): string[] {
  const { provenance, rig, radius, frequencies, problem, arrays, others, ...facts } = description;
  const inHertz = facts.domain?.unit === 'm';
  return formatRecord({
    ...facts,
    frequencies: frequencies?.map((frequency) => formatFrequency(frequency, inHertz)),
    radius: radius === Infinity ? 'far field' : radius,
    rig:
      rig &&
      `${rig.sources.kind} sources, ${isScanned(rig) ? 'camera' : rig.receivers.kind} receivers`,
    speed: rig?.speed,
    background: rig?.background,
    spreading: rig?.spreading,
    wall: rig?.wall && JSON.stringify(rig.wall),
    ...listing(arrays, others),
    provenance: provenance && JSON.stringify(provenance),
    problem,
  });
}

/** A cascade's settings list every antenna and missing pair, which only --json shows. */
function briefly(settings: unknown): unknown {
  const { rig, missing } = settings as Partial<CascadeSettings>;
  if (!rig) return settings;
  const { sources, receivers } = rigCounts(rig);
  return {
    ...(settings as object),
    rig: {
      ...rig,
      sources: `${sources} ${rig.sources.kind}`,
      receivers: `${receivers} ${rig.receivers.kind}`,
    },
    missing: missing && formatCount(missing.length, 'pair'),
  };
}

const worded = (report: PhysicsReport): PhysicsReport => ({
  ...report,
  findings: report.findings.map((finding) => ({ ...finding, message: inFlags(finding.message) })),
  notes: report.notes.map((note) => inFlags(note)),
});

function physicsLines(report: PhysicsReport, inHertz: boolean): string[] {
  const lines = report.frequencies.flatMap(
    ({ frequency, noise, reciprocityError, energyError }) => {
      const figures = Object.entries({
        noise,
        'reciprocity error': reciprocityError,
        'energy error': energyError,
      }).flatMap(([name, value]) => (value === undefined ? [] : `${name} ${formatPercent(value)}`));
      return figures.length > 0
        ? `at ${formatFrequency(frequency, inHertz)}: ${figures.join(', ')}`
        : [];
    },
  );
  if (report.mediaMisfit !== undefined)
    lines.push(`misfit to the simulated media: ${formatPercent(report.mediaMisfit)}`);
  lines.push(
    ...report.notes,
    `findings: ${report.findings.map(({ code }) => code).join(', ') || 'none'}`,
  );
  return ['physics:', ...lines.map((line) => `  ${line}`)];
}

export async function run(
  terminal: Terminal,
  flags: ReadFlags & CommonFlags & { plot?: string },
  paths: string[],
): Promise<void> {
  const { plot } = flags;
  if (plot !== undefined && (paths.length === 0 || isModel(paths[0])))
    throw badOption('plot', '--plot draws a measurement. Name its file.');
  if (paths.length === 0) {
    const record = {
      version: manifest.version,
      simd: simdBuild(),
      cores: usableCores(),
      models: SHIPPED_MODELS,
      families: MEDIA_FAMILIES,
    };
    return terminal.result(record, formatRecord(record));
  }
  if (paths.length === 1 && isModel(paths[0])) {
    const [name] = paths;
    const record = { name, kind: 'model', ...describeModel(await openModel(name)) };
    const card = { ...record.card, fingerprints: undefined };
    const settings = briefly(record.settings);
    return terminal.result(record, formatRecord({ ...record, settings, card }));
  }
  const reading = { ...readOptionsOf(flags), onWarning: terminal.task.onWarning };
  const described = await describePath(paths, reading);
  const description = { ...described, problem: described.problem && inFlags(described.problem) };
  const lines = fileLines(description);
  if (description.kind !== 'dataset' && plot === undefined)
    return terminal.result(description, lines);

  const shots = plot === undefined ? undefined : await openShots(paths, reading);
  // A gate is chosen before the frequencies are, and perhaps before there is a rig.
  if (shots && description.kind !== 'dataset') {
    const { plotTraces } = await import('../../plot/traces.js');
    await writeFileAtomic(plot!, plotTraces(shots));
    return terminal.result({ ...description, plot }, [...lines, `Picture: ${plot}`]);
  }

  const physics = await withDataset(paths, flags, terminal, async (dataset) => {
    if (plot !== undefined) {
      const { plotMeasurement } = await import('../../plot/measurement.js');
      await writeFileAtomic(
        plot,
        plotMeasurement(dataset.read(0).measurement, shots, description.rig),
      );
    }
    return worded(await checkPhysics(dataset));
  });
  physics.findings.forEach(terminal.task.onWarning);
  const inHertz = description.domain?.unit === 'm';
  terminal.result({ ...description, physics, plot }, [
    ...lines,
    ...physicsLines(physics, inHertz),
    plot && `Picture: ${plot}`,
  ]);
}
