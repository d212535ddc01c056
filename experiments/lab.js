// Runs the `equiscatter` commands behind a figure, once each. Results are kept under their command,
// and files under a name made from it, so a stopped run carries on where it was.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { toFlags } from '../src/cli/format.js';
import { decodeTensors } from '../src/network/safetensors.js';

const COMMAND = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const PRELOADS = ['../bench/usage.js', 'processor-clock.js'].flatMap((file) => [
  '--import',
  new URL(file, import.meta.url).href,
]);
export const PUBLISHED = fileURLToPath(new URL('results.json', import.meta.url));
const TRAINING_SEED = 1;
export const TEST_SEED = 2;
/** The training seed would give the objects of the set on the grid again, only shifted. */
const OFF_GRID_SEED = 3;

const fileName = (words, extension) =>
  `${words.map((word) => word.replace(/^--|\.(h5|safetensors)$/g, '')).join('_')}.${extension}`;

/** The processor time behind a checkpoint, whose clock is that of processor-clock.js. */
function coreSecondsSpent(path) {
  if (!existsSync(path)) return 0;
  const { position } = JSON.parse(decodeTensors(readFileSync(path)).metadata.checkpoint);
  return Math.round(2 * position.seconds);
}

export const readResults = (path) =>
  existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : {};

export class Lab {
  /** The results that the studies asked for, by command. */
  used = {};

  /**
   * With `dry`, nothing runs, and results that are not yet recorded are undefined.
   * With `reuse`, the published results and the shipped models count as done.
   * With `only`, a regular expression, just the figures whose command matches it are measured.
   */
  constructor({ folder, dry, reuse, only, workers }) {
    const resultsFile = join(folder, 'results.json');
    Object.assign(this, { folder, resultsFile, dry, reuse, only, workers });
    if (!dry) mkdirSync(folder, { recursive: true });
  }

  /** Read afresh each time, so that runs of different studies can share a folder. */
  get results() {
    return { ...(this.reuse && readResults(PUBLISHED)), ...readResults(this.resultsFile) };
  }

  save(results, path = this.resultsFile) {
    const lines = Object.entries(results).map(
      ([key, value]) => `  "${key}": ${JSON.stringify(value)}`,
    );
    writeFileSync(`${path}.new`, `{\n${lines.join(',\n')}\n}\n`);
    renameSync(`${path}.new`, path);
  }

  recorded(key) {
    const result = this.results[key];
    if (result) this.used[key] = result;
    return result;
  }

  record(key, result) {
    this.save({ ...this.results, [key]: result });
  }

  /** Resolves to what the command prints, with the processor time and memory that it took. */
  async execute(args) {
    console.error(`equiscatter ${args.join(' ')}`);
    const options = { cwd: this.folder, stdio: ['ignore', 'pipe', 'inherit', 'pipe'] };
    const general = toFlags({ json: true, workers: this.workers });
    const child = spawn(process.execPath, [...PRELOADS, COMMAND, ...args, ...general], options);
    const [[status], output, usage] = await Promise.all([
      once(child, 'close'),
      text(child.stdout),
      text(child.stdio[3]),
    ]);
    if (status !== 0) throw new Error(`equiscatter ${args[0]} failed.`);
    return { ...JSON.parse(output), usage: JSON.parse(usage) };
  }

  /** A file that `make(path)` writes from `inputs`. Nothing is made until a result needs it. */
  file(name, inputs, make) {
    const path = join(this.folder, name);
    return {
      name,
      path,
      async ensure() {
        if (existsSync(path)) return;
        for (const input of inputs) await input.ensure();
        await make(path);
      },
    };
  }

  /** The output of a command, with `summary()` for what `keep` took from its report. */
  product(name, inputs, args, keep = ({ usage }) => usage, extra = []) {
    const key = [...args, '--out', name].join(' ');
    const make = async () =>
      this.record(key, keep(await this.execute([...args, '--out', name, ...extra])));
    const lineage = () => [...inputs.flatMap((input) => input.lineage?.() ?? []), key];
    return { ...this.file(name, inputs, make), lineage, summary: () => this.recorded(key) };
  }

  /** A `rig` comes from `rig()`. */
  dataset(media, count, seed, { rig, ...given } = {}) {
    const options = { ...given, rig: rig?.name };
    const name = fileName([media, String(count), ...toFlags({ seed, ...options })], 'h5');
    return this.product(name, rig ? [rig] : [], [
      'generate',
      ...toFlags({ media, count, seed, ...options }),
    ]);
  }

  rig = (name, description) =>
    this.file(`${name}.json`, [], (path) => writeFileSync(path, JSON.stringify(description)));

  trainingSet = (media, count, options) =>
    this.dataset(media, count, options?.offGrid ? OFF_GRID_SEED : TRAINING_SEED, options);
  testSet = (media, count, options) => this.dataset(media, count, TEST_SEED, options);

  /** `data` is one dataset or a list, and `from` a model's file. */
  model(data, { from, ...options }) {
    const sets = [data].flat();
    const args = [...sets.map((set) => set.name), ...toFlags({ ...options, from: from?.name })];
    const name = fileName(args, 'safetensors');
    const earlier = coreSecondsSpent(join(this.folder, `${name}.checkpoint`));
    const keep = ({ usage, steps, epochs, curve }) => ({
      ...usage,
      coreSeconds: earlier + usage.coreSeconds,
      steps,
      epochs: +epochs.toFixed(2),
      curve: curve.map(({ step, validationError }) => [step, +validationError.toPrecision(4)]),
    });
    return this.product(name, from ? [...sets, from] : sets, ['train', ...args], keep, [
      '--resume',
    ]);
  }

  /** The value that `measure` computes from `inputs`. */
  async figure(key, inputs, measure) {
    if (!this.recorded(key) && !this.dry && key.match(this.only)) {
      for (const input of inputs) await input.ensure();
      this.record(key, { value: await measure() });
    }
    for (const input of inputs) input.lineage?.().forEach((command) => this.recorded(command));
    return this.recorded(key)?.value;
  }

  /** The mean relative error on `data`. `model` comes from `model()`. */
  error(data, { model, ...options }) {
    const args = ['evaluate', data.name, ...toFlags({ model: model?.name, ...options })];
    const measure = async () => +(await this.execute(args)).relativeError.toPrecision(5);
    return this.figure(args.join(' '), model ? [data, model] : [data], measure);
  }
}
