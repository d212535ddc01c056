// Runs the code blocks of a page of the docs, in order and in one folder. After its language, a block may have:
//   title="NAME"  It is a file. It is saved under that name, for a later block to use.
//   in=PATH       That file runs it, since it needs a checkout, a browser or a scheduler.
import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

export const INTERPRETERS = {
  sh: ['bash', '-e', '-o', 'pipefail', '-c'],
  js: [process.execPath, '--input-type=module', '--eval'],
  cjs: [process.execPath, '--input-type=commonjs', '--eval'],
  python: [process.env.EQUISCATTER_PYTHON ?? '/usr/bin/python3', '-c'],
  matlab: ['octave', '--no-gui', '--quiet', '--norc', '--eval'],
};

/** Blocks of `text` and `math` are output, usage and formulas, and are left out. */
export function blocksOf(page) {
  const text = readFileSync(join(ROOT, page), 'utf8');
  return [...text.matchAll(/^```(\w*)(.*)\n([^]*?)^```$/gm)]
    .map(({ 1: language, 2: info, 3: code, index }) => ({
      language,
      code,
      line: text.slice(0, index).split('\n').length,
      title: /title="(.+?)"/.exec(info)?.[1],
      runIn: /in=(\S+)/.exec(info)?.[1],
    }))
    .filter(({ language }) => !['text', 'math'].includes(language));
}

/** `limits` caps the values of flags, as in `{ count: 8 }`, so that a page's long runs are short. */
function commandScript(limits) {
  const caps = Object.entries(limits).map(
    ([flag, most]) =>
      `  [[ $last == --${flag} ]] && word=$(awk "BEGIN { print ($word < ${most} ? $word : ${most}) }")`,
  );
  return `#!/bin/bash
words=() last=
for word; do
${caps.join('\n')}
  words+=("$word") last=$word
done
'${process.execPath}' '${join(ROOT, 'dist/cli/main.js')}' "\${words[@]}"
status=$?
# Back-projection, and a model whose training was cut short, give answers that are in doubt.
[[ $status == 3 && $* =~ (--method\\ fbp|--model\\ [^\\ ]*safetensors) ]] || exit $status
`;
}

/** Makes `folder` a project that has the package, and gives the function that runs a block and resolves to its output. */
export function blockRunner(folder, limits = {}) {
  const bin = join(folder, 'node_modules/.bin');
  mkdirSync(bin, { recursive: true });
  symlinkSync(ROOT, join(folder, 'node_modules/equiscatter'));
  symlinkSync(join(ROOT, 'node_modules/@tensorflow'), join(folder, 'node_modules/@tensorflow'));
  writeFileSync(join(bin, 'equiscatter'), commandScript(limits), { mode: 0o755 });
  // The real npx would find the same command, half a second later.
  writeFileSync(join(bin, 'npx'), '#!/bin/bash\nexec "$@"\n', { mode: 0o755 });
  const env = { ...process.env, PATH: bin + delimiter + process.env.PATH, PARALLEL_HOME: folder };
  // Node would take 0.1 s over the certificates at every start, and no block uses the network.
  delete env.NODE_EXTRA_CA_CERTS;
  let cwd = folder;

  return async function run({ language, code, title }) {
    if (title) {
      writeFileSync(join(cwd, title), code);
      return '';
    }
    const [program, ...args] = INTERPRETERS[language];
    const { stdout } = await promisify(execFile)(program, [...args, code], { cwd, env });
    // A reader's shell stays in the folder that it has entered.
    if (language === 'sh') cwd = join(cwd, /\bcd (\S+)/.exec(code)?.[1] ?? '');
    return stdout;
  };
}
