// From a measurement's files and settings to its scene, and to what there is to say or to ask about them.
import { type Doubt, doubtOf } from './advice.js';
import { type Bench, COMPANIONS, namesOf, SLOT_LABELS, withEntries } from './bench.js';
import type { Data } from './read-files.js';
import type { Scene } from './scene.js';
import { entriesOf, SETTINGS, type Settings, settingsOf } from './settings.js';
import { fileThread } from './threads.js';
import { FILE_OPTIONS, inLabels, remedyLabel } from './wording.js';

/** What the user may change it to, by one button. */
export interface Offer {
  label: string;
  change(held: Bench): Bench;
}

export interface Opening {
  /** It has no measurement if the files could not be opened. */
  scene: Scene;
  lines: string[];
  offers: Offer[];
  /** The names of the samples to choose from, and the one that is shown. */
  samples?: [names: string[], shown: number];
}

type Question = Pick<Opening, 'lines' | 'offers'>;

function whichOfSeveral(bench: Bench): Question | undefined {
  const role = COMPANIONS.find((role) => bench[role].length > 1);
  return (
    role && {
      lines: [`“${SLOT_LABELS[role]}” takes one file. Which is it?`],
      offers: bench[role].map((file) => ({
        label: file.name,
        change: (held) => ({ ...held, [role]: [file] }),
      })),
    }
  );
}

/** A wrong guess would turn the object's sign, so none is made. */
function whichIsEmpty({ data, empty }: Bench, { count }: Data): Question | undefined {
  if (data.length !== 2 || count !== 2 || empty.length > 0) return undefined;
  return {
    lines: ['Both files are taken as data. Was one of them measured without the object?'],
    offers: data.map((file, i) => ({
      label: `${file.name} is without the object`,
      change: (held) => ({ ...held, data: [data[1 - i]], empty: [file] }),
    })),
  };
}

/** Only a remedy that the settings can hold gets a button. */
function adviceOn(doubts: Doubt[]): Question {
  const unique = new Map(doubts.map((doubt) => [doubt.message, doubt]));
  const remedies = [...unique.values()].flatMap(({ remedy }) => (remedy ? [remedy] : []));
  return {
    lines: [...unique.keys()].map((message) => inLabels(message, FILE_OPTIONS)),
    offers: remedies
      .filter((remedy) => Object.keys(remedy).every((name) => SETTINGS[name]))
      .map((remedy) => ({
        label: remedyLabel(remedy),
        change: (held) => withEntries(held, entriesOf(remedy)),
      })),
  };
}

function opened(bench: Bench, data: Data, { reading, inversion }: Settings): Opening {
  const { measurement, medium, sample, count, rows, before } = data;
  const files = bench.data;
  const names = Array.from({ length: rows ? 0 : count }, (_, i) =>
    count === files.length ? files[i].name : `${namesOf(files)}, sample ${i}`,
  );
  const [rig, empty] = [bench.rig, bench.empty].map(([file]) => file?.name);
  const inputs = files.map(({ name }) => name);
  const questions = [adviceOn(data.doubts), whichIsEmpty(bench, data) ?? []].flat();
  return {
    scene: {
      ...{ name: names[sample] ?? namesOf(files), files, measurement, medium, rows, inversion },
      before: before && { name: namesOf(bench.before), measurement: before },
      reading: { inputs, ...(names.length > 1 && { sample }), rig, empty, ...reading },
    },
    lines: questions.flatMap(({ lines }) => lines),
    offers: questions.flatMap(({ offers }) => offers),
    samples: [names, sample],
  };
}

export async function openBench(bench: Bench): Promise<Opening> {
  const scene = { name: namesOf(bench.data), files: bench.data };
  const question = whichOfSeveral(bench);
  if (question) return { scene, ...question };
  try {
    const settings = settingsOf(bench.entries);
    const data = await fileThread.openData(bench, settings);
    if ('failure' in data) throw Object.assign(new Error(), data.failure);
    return opened(bench, data, settings);
  } catch (error) {
    const { lines, offers } = adviceOn([doubtOf(error)]);
    return { scene, lines: [`Could not open ${scene.name}.`, ...lines], offers };
  }
}
