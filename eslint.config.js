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
  {
    files: ['src/**/*.ts'],
    ignores: ['src/node/**', 'src/cli/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ group: ['node:*'], message: 'Only src/node and src/cli know Node.' }] },
      ],
      'no-restricted-globals': ['error', 'process', 'Buffer'],
    },
  },
);
