// The commands and their options. Each command's code is loaded only when it runs.
import { Command, CommanderError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { printable, printableLines } from '../core/text.js';
import { QUANTITIES } from '../inverse/quantity.js';
import { describeFailure, type Failure } from './failure.js';
import { abortOnInterrupt } from './interruption.js';
import { addAcquisitionOptions, addCommonOptions, addMethodOptions } from './options.js';
import { addMediaReadOptions, addReadOptions, BACKEND_HELP } from './options.js';
import {
  collectPairs,
  parseCount,
  parseNumber,
  parseNumbers,
  parseShard,
  parseSpans,
  parseWhole,
} from './parsers.js';
import { Terminal } from './terminal.js';

type Run = (terminal: Terminal, flags: never, paths: string[]) => Promise<number | void>;

/** That of a command which ran to its end. */
let endStatus = 0;

const DATA_OUT = 'the file to write: .h5, .npz or .mat';
const QUANTITY_NAMES = QUANTITIES.join(', ');
const LAYOUT_HELP = 'equiscatter (default), or authors, for which --out is a folder';

function addShardOption(command: Command): void {
  command.option('--shard <I/N>', 'take only the I-th of N parts of the samples', parseShard);
}

function addJoinOption(command: Command): void {
  command.option('--as-listed', 'keep the files in the order given, and do not check their shards');
}

function finish(
  command: Command,
  groups: ((command: Command) => void)[],
  load: () => Promise<{ run: Run }>,
): void {
  for (const addGroup of [...groups, addCommonOptions]) addGroup(command);
  command.action(async () => {
    const terminal = new Terminal(command.opts(), abortOnInterrupt());
    const { claim, footprintOf } = await import('./footprint.js');
    claim(footprintOf(command.name(), command.opts(), command.args));
    try {
      endStatus = (await (await load()).run(terminal, command.opts() as never, command.args)) ?? 0;
    } finally {
      terminal.clearProgress();
    }
  });
}

function addDataCommands(program: Command): void {
  const demo = program
    .command('demo')
    .description('hide a new object, simulate its data, and picture its reconstruction')
    .option('--out <DIR>', 'folder for demo.png', 'equiscatter-demo')
    .option('--media <FAMILY>', 'family of the object', 'shepp-logan')
    .option(
      '--model <FILE_OR_NAME>',
      "the network to use (default: the family's shipped model, or general)",
    )
    .option('--seed <S>', 'repeat an earlier object (default: a new one)', parseWhole);
  finish(demo, [], () => import('./commands/demo.js'));

  const example = program
    .command('example')
    .description("write a simulated laboratory's files, on which to try the other commands")
    .argument('<NAME>', 'microwave, tissue, change, ultrasound, echoes, sinogram or stack')
    .option('--out <DIR>', "the folder to write (default: the example's name)");
  finish(example, [], () => import('./commands/example.js'));

  const generate = program
    .command('generate')
    .description('draw random media and simulate their data')
    .requiredOption('--media <FAMILY>', 'the kind of object; "equiscatter info" lists the families')
    .requiredOption('--count <N>', 'the number of samples, over all shards', parseCount)
    .requiredOption('--out <FILE>', DATA_OUT)
    .option('--size <N>', 'nodes a side (default: 80)', parseCount)
    .option(
      '--contrast-range <LOW,HIGH>',
      "the range of each disc's eta, or of each sample's peak in another family",
      parseNumbers,
    )
    .option('--absorption-range <LOW,HIGH>', 'the same for the imaginary part of eta', parseNumbers)
    .option(
      '--off-grid',
      'do not align the objects with the pixels, and simulate them on a finer grid',
    )
    .option('--layout <NAME>', LAYOUT_HELP)
    .option('--resume', 'fail if an interrupted run had other options (default: start afresh)');
  finish(generate, [addShardOption, addAcquisitionOptions], () => import('./commands/generate.js'));

  const simulate = program
    .command('simulate')
    .description('simulate the data of your own media')
    .argument('<MEDIA...>', 'PNG, TIFF, .npy, .npz, .h5, .mat or text grids; a folder or a pattern')
    .requiredOption('--out <FILE>', DATA_OUT)
    .option(
      '--size <N>',
      "nodes a side, with data from the finer picture (default: the media's)",
      parseCount,
    )
    .option(
      '--quantity <NAME>',
      `what the media's values are, if their array's name does not say: ${QUANTITY_NAMES}`,
    );
  const groups = [addShardOption, addJoinOption, addAcquisitionOptions, addMediaReadOptions];
  finish(simulate, groups, () => import('./commands/simulate.js'));
}

function addTrainCommand(program: Command): void {
  const train = program
    .command('train')
    .description('train a network')
    .argument('[DATA...]', "datasets, or folders in the authors' layout; universal needs none")
    .requiredOption('--out <MODEL>', 'the .safetensors file to write')
    .option('--model <NAME>', 'uncompressed (default), cascade, universal, compressed, wbbn or fno')
    .option('--from <MODEL>', 'tune this model: a file or a shipped name')
    .option('--preset <NAME>', "paper: the paper's own design and recipe")
    .option('--epochs <N>', 'passes over the data', parseCount)
    .option('--minutes <M>', 'a time budget in place of --epochs', parseNumber)
    .option('--resume', 'carry on from MODEL.checkpoint')
    .option('--checkpoint-seconds <S>', 'time between checkpoints (default: 30)', parseNumber)
    .option(
      '--card <KEY=TEXT>',
      "add to the model's record of how it was made; may be repeated",
      collectPairs,
    )
    .option('--backend <NAME>', BACKEND_HELP)
    .optionsGroup('Recipe:')
    .option(
      '--seed <S>',
      "seed of the first weights, the validation split and the samples' order (default: 0)",
      parseWhole,
    )
    .option('--batch-size <N>', 'samples in a step', parseCount)
    .option(
      '--learning-rate <RATE>',
      "the optimizer's peak rate: SOAP's, or under --preset paper Adam's",
      parseNumber,
    )
    .option(
      '--schedule <NAME>',
      'linear: lower the learning rate to zero over the budget, even under a preset',
    )
    .option(
      '--validation <FRACTION>',
      'fraction of the samples held out (default: 0.05, and at most 128 samples)',
      parseNumber,
    )
    .option(
      '--noise <LEVEL>',
      'add fresh noise, up to this level, to the training data',
      parseNumber,
    )
    .option('--augment', 'train on rotated and mirrored samples too')
    .option('--no-augment', 'train on the samples as they are')
    .optionsGroup('Architecture:')
    .option('--width <N>', 'channels of the filter, or of fno', parseCount)
    .option(
      '--stages <N>',
      'stages of a cascade (default: 6 on a full ring, and 8 on another rig)',
      parseCount,
    )
    .option('--levels <N>', 'butterfly levels', parseWhole)
    .option('--leaf-size <N>', 'butterfly leaf size', parseCount)
    .option('--rank <N>', 'butterfly rank', parseCount)
    .option('--resnet-depth <N>', 'layers of the switch ResNet', parseWhole);
  train.optionsGroup('Options:');
  finish(train, [addJoinOption, addReadOptions], () => import('./commands/train.js'));
}

function addInversionCommands(program: Command): void {
  const reconstruct = program
    .command('reconstruct')
    .description('recover media from their data')
    .argument(
      '<DATA...>',
      "datasets, arrays, tables, TIFF, Touchstone or Fresnel files; a pattern, or a folder in the authors' layout",
    )
    .requiredOption('--out <FILE>', `${DATA_OUT}, or .nrrd for a volume`)
    .option('--plot <FILE>', 'picture four of the samples, as .png or .svg')
    .option(
      '--resume',
      'fail if an interrupted run had other data or options (default: start afresh)',
    )
    .option(
      '--checkpoint-seconds <S>',
      'time between the checkpoints of an inversion (default: 10)',
      parseNumber,
    )
    .option('--quantity <NAME>', `also write and picture this quantity: ${QUANTITY_NAMES}`)
    .option('--speed <SPEED>', "the background's speed, for the quantity sound-speed", parseNumber)
    .option('--before <FILE>', 'an earlier scan of the same object; picture the change since then')
    .option('--no-trust', 'do not check the answer against the data');
  const groups = [addShardOption, addJoinOption, addMethodOptions, addReadOptions];
  finish(reconstruct, groups, () => import('./commands/reconstruct.js'));

  const evaluate = program
    .command('evaluate')
    .description('reconstruct known media, and print the relative error, PSNR and SSIM')
    .argument('<DATA...>', "datasets, or folders in the authors' layout")
    .option('--noise <LEVEL>', 'add noise to the data first, as in 0.01', parseNumber)
    .option('--seed <S>', 'seed of that noise (default: 0)', parseWhole);
  finish(evaluate, groups, () => import('./commands/evaluate.js'));
}

function addBathOptions(command: Command): void {
  command
    .option('--rig <JSON_FILE>', "a rig that gives the background, in place of the files' own")
    .option(
      '--frequencies <LIST>',
      'the band at whose middle the values of a lossy map hold',
      parseNumbers,
    );
}

function addAnswerCommands(program: Command): void {
  const plot = program
    .command('plot')
    .description('draw a stored answer or medium')
    .argument('<ANSWER>', 'a reconstruction, a dataset or a file of maps')
    .requiredOption('--out <FILE>', 'the picture to write: .png or .svg')
    .option(
      '--quantity <NAME>',
      `draw only this: ${QUANTITY_NAMES}, density, error-bar or echo; or a change, as in permittivity-change`,
    )
    .option('--range <LOW,HIGH>', "the ends of the quantity's colour scale", parseNumbers)
    .option(
      '--samples <LIST>',
      'up to 16 samples, counted from 0, as in 0,2,5-8 (default: four of them)',
      parseSpans,
    );
  finish(plot, [addBathOptions, addMediaReadOptions], () => import('./commands/plot.js'));

  const compare = program
    .command('compare')
    .description('score a stored answer against the truth, on any grid')
    .argument('<ANSWER>', 'a stored answer, from this program or another')
    .argument('<TRUTH>', 'a file of maps, or a dataset with its media')
    .option(
      '--quantity <NAME>',
      `what a map's values are, if its array's name does not say: ${QUANTITY_NAMES}`,
    )
    .option('--answer-variable <NAME>', "the answer's array; --variable names the truth's")
    .option('--answer-axes <LIST>', "its axes; --axes names the truth's");
  finish(compare, [addBathOptions, addMediaReadOptions], () => import('./commands/compare.js'));
}

function addFileCommands(program: Command): void {
  const convert = program
    .command('convert')
    .description('join files, or change their format or layout')
    .argument('<IN...>', "datasets, reconstructions, media, or the authors' eta.h5 and scatter.h5")
    .requiredOption('--out <FILE>', DATA_OUT)
    .option('--layout <NAME>', LAYOUT_HELP);
  finish(convert, [addJoinOption, addReadOptions], () => import('./commands/convert.js'));

  const info = program
    .command('info')
    .description('describe a dataset and check its physics, or describe a model')
    .argument('[FILE...]', 'a file or shipped model; without it, list the models and families')
    .option('--plot <PNG>', "draw the rig, and the first sample's data");
  finish(info, [addReadOptions], () => import('./commands/info.js'));
}

function usageFailure({ message }: CommanderError): Failure {
  const text = printableLines(message.replace(/^error: /, ''));
  return { status: 2, code: 'bad-usage', message: text, details: {} };
}

/** Resolves to the exit status: 0 for success, 2 for bad usage or input, 3 for an answer in doubt, 1 otherwise. */
export async function runCommandLine(args: string[]): Promise<number> {
  const program = new Command('equiscatter')
    .description('Wide-band inverse scattering: simulate, train and reconstruct.')
    .version(manifest.version)
    .configureOutput({ outputError: (text, write) => write(printableLines(text)) })
    .exitOverride();
  addDataCommands(program);
  addTrainCommand(program);
  addInversionCommands(program);
  addAnswerCommands(program);
  addFileCommands(program);
  try {
    await program.parseAsync(args, { from: 'user' });
    return endStatus;
  } catch (error) {
    const ofUsage = error instanceof CommanderError;
    if (ofUsage && error.exitCode === 0) return 0;
    const { status, ...failure } = ofUsage ? usageFailure(error) : describeFailure(error);
    // commander has printed its own message, and may have stopped before it parsed --json.
    if (!ofUsage) process.stderr.write(`error: ${failure.message}\n`);
    if (args.includes('--json'))
      process.stdout.write(`${printable(JSON.stringify({ error: failure }))}\n`);
    return status;
  }
}
