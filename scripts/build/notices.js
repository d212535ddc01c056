// Collects the licence of every package whose code or data ends up in dist/.
import { readdirSync, readFileSync } from 'node:fs';

/** These enter through generated/, where rollup cannot see whose they are. */
const EMBEDDED = [
  '@fontsource/inter',
  '@tensorflow/tfjs-backend-cpu',
  '@tensorflow/tfjs-backend-wasm',
  '@tensorflow/tfjs-backend-webgl',
  '@tensorflow/tfjs-core',
  'assemblyscript',
  'h5wasm',
  'seedrandom',
];

/** What is compiled into those packages' WebAssembly, of which they carry no notice. One file each. */
const COMPILED_IN = 'scripts/build/licences';

/** The TensorFlow.js packages ship without the text of their licence; `long` has the same one. */
const APACHE_TEXT = 'node_modules/long/LICENSE';

function licenceText(folder, licence) {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  if (file) return readFileSync(`${folder}/${file}`, 'utf8');
  if (licence === 'Apache-2.0') return readFileSync(APACHE_TEXT, 'utf8');
  const section = readFileSync(`${folder}/README.md`, 'utf8').match(/^Copyright [^]*/m);
  if (!section) throw new Error(`${folder} has no licence text.`);
  return section[0];
}

export function notices() {
  return {
    name: 'notices',
    generateBundle() {
      const bundled = [...this.getModuleIds()].flatMap(
        (id) => id.replaceAll('\\', '/').match(/^[^\0]*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? [],
      );
      const namesByText = new Map();
      for (const folder of new Set([
        ...EMBEDDED.map((name) => `node_modules/${name}`),
        ...bundled,
      ])) {
        const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`));
        const text = licenceText(folder, license).trim();
        namesByText.set(text, [...(namesByText.get(text) ?? []), `${name} ${version}`]);
      }
      const sections = [...namesByText].map(([text, names]) => `${names.join('\n')}\n\n${text}\n`);
      const compiledIn = readdirSync(COMPILED_IN).map((file) =>
        readFileSync(`${COMPILED_IN}/${file}`, 'utf8'),
      );
      const heading =
        'This package includes the software below. Its copy of TensorFlow.js (copyright Google LLC)\n' +
        'is modified to keep its state private, to load without file or network access, and to report a\n' +
        'failure to start. Its copy of h5wasm is modified to count the turns of its loops.\n';
      const source = [heading, ...sections.sort(), ...compiledIn.sort()].join(
        `\n${'='.repeat(80)}\n`,
      );
      this.emitFile({ type: 'asset', fileName: 'THIRD-PARTY-NOTICES.txt', source });
    },
  };
}
