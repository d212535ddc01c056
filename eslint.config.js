import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// AssemblyScript puts decorators on functions, which TypeScript's parser refuses.
const blankDecorators = {
  preprocess: (text) => [
    text.replace(/^\s*@(inline|lazy)\b/gm, (match) => match.replace(/\S/g, ' ')),
  ],
  postprocess: (messages) => messages.flat(),
};

/** A folder of src may import from those in earlier rows only. docs/development.md describes each. */
const LAYERS = [
  ['core'],
  ['numerics', 'wasm'],
  ['media', 'butterfly', 'forward'],
  ['measurement'],
  ['inverse'],
  ['network'],
  ['driver', 'training', 'layers', 'io', 'plot'],
  ['jobs'],
  ['workers'],
  ['node'],
  ['cli'],
];

const FLAG = '/(^|[^\\w-])--(?!disable-wasm-trap-handler)[a-z]/';
/** The library's messages also reach programs, which have no flags. The one exception is Node's own. */
const noFlags = {
  create: (context) => ({
    [`Literal[value=${FLAG}], TemplateElement[value.raw=${FLAG}]`]: (node) =>
      context.report({ node, message: 'Name an option with optionName or optionValues.' }),
  }),
};
/** The command, and V8's flags. */
const SPELL_FLAGS = [
  'src/cli/**/*.ts',
  'src/node/thread-compiler.ts',
  'src/wasm/builds.ts',
  // These have still to be converted.
];

function layering(folder) {
  const row = LAYERS.findIndex((folders) => folders.includes(folder));
  const barred = LAYERS.slice(row)
    .flat()
    .filter((other) => other !== folder);
  const knowsNode = folder === 'node' || folder === 'cli';
  const restrictions = [
    barred.length > 0 && [
      `^(\\.\\.\\u002f)+(${barred.join('|')})\\u002f`,
      `src/${folder} may import only from the layers before it.`,
    ],
    !knowsNode && ['^node:', 'Only src/node and src/cli know Node.'],
    !['network', 'training', 'layers'].includes(folder) && [
      'tensorflow|tfjs|\\u002ftf\\.js$',
      'Only src/network, src/training and src/layers know TensorFlow.js.',
    ],
  ];
  return {
    files: [`src/${folder}/**/*.ts`],
    rules: {
      // Unlike no-restricted-imports, this sees import() too.
      'no-restricted-syntax': [
        'error',
        ...restrictions.filter(Boolean).map(([pattern, message]) => ({
          selector: `Literal.source[value=/${pattern}/]`,
          message,
        })),
      ],
      'no-restricted-globals': knowsNode ? 'off' : ['error', 'process', 'Buffer'],
    },
  };
}

export default tseslint.config(
  { ignores: ['**/dist/', '**/generated/'] },
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['**/*.ts'],
    extends: [tseslint.configs.recommended],
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
    },
  },
  { files: ['assembly/**/*.ts'], processor: blankDecorators },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
  ...LAYERS.flat().map(layering),
  {
    files: ['src/**/*.ts'],
    ignores: SPELL_FLAGS,
    // A second no-restricted-syntax would replace the layers' list.
    plugins: { wording: { rules: { 'no-flags': noFlags } } },
    rules: { 'wording/no-flags': 'error' },
  },
);
