// Runs every section of bench/sections, or those named on the command line. A section's default
// export measures and returns tables: [{ title, rows: [{ column: value }] }].
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { enableFastKernels } from '../src/cli/fast-kernels.js';
import { simdBuild } from '../src/wasm/load.js';

function printTable({ title, rows }) {
  const columns = Object.keys(rows[0]);
  const cell = (value) =>
    typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(3)) : value;
  const lines = [
    columns,
    columns.map(() => '---'),
    ...rows.map((row) => columns.map((c) => cell(row[c]))),
  ];
  console.log(`\n${title}\n\n${lines.map((line) => `| ${line.join(' | ')} |`).join('\n')}`);
}

const available = readdirSync(new URL('sections', import.meta.url)).map((file) =>
  file.slice(0, -3),
);
const chosen = process.argv.length > 2 ? process.argv.slice(2) : available;
const unknown = chosen.find((name) => !available.includes(name));
if (unknown) throw new Error(`Unknown section "${unknown}". Use ${available.join(', ')}.`);

enableFastKernels();
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}, ${simdBuild()} SIMD`);
for (const name of chosen) {
  const { default: measure } = await import(`./sections/${name}.js`);
  (await measure()).forEach(printTable);
}
