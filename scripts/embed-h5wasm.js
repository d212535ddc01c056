// Writes src/io/generated: a private copy of h5wasm whose loops are counted, because HDF5 can loop
// for ever on a damaged file.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { countLoops } from './build/count-loops.js';

const OUTPUT = 'src/io/generated';

const source = readFileSync('node_modules/h5wasm/dist/esm/hdf5_util.js', 'utf8');
const [, before, literal, after] =
  /^([^]*?return binaryDecode\()('[^]*')(\)\}function getBinarySync[^]*)$/.exec(source) ?? [];
if (!literal) throw new Error('h5wasm has changed how it embeds its binary.');
const binary = countLoops(Buffer.from(runInNewContext(literal), 'latin1'));

mkdirSync(OUTPUT, { recursive: true });
writeFileSync(
  `${OUTPUT}/h5wasm.js`,
  `${before}''${after}\nexport const binary = '${binary.toString('base64')}';\n`,
);
writeFileSync(
  `${OUTPUT}/h5wasm.d.ts`,
  "import type { ready } from 'h5wasm';\n" +
    'export default function start(settings: object): typeof ready;\n' +
    'export const binary: string;\n',
);
