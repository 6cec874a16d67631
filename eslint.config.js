import js from '@eslint/js';
import globals from 'globals';

const MARKUP_SINKS = ['innerHTML', 'outerHTML', 'insertAdjacentHTML'];

export default [
  { ignores: ['**/target/', '.*/'] },
  js.configs.recommended,
  { rules: { eqeqeq: ['error', 'always', { null: 'ignore' }], 'prefer-const': 'error', 'no-var': 'error' } },
  { ignores: ['web/**'], languageOptions: { globals: globals.node } },
  // These also hold functions that are sent to the page.
  { files: ['tests/browser/**', 'benches/**'], languageOptions: { globals: globals.browser } },
  {
    files: ['web/**'],
    languageOptions: { globals: globals.browser },
    rules: {
      'no-restricted-properties': [
        'error',
        ...MARKUP_SINKS.map((property) => ({ property, message: 'Names are only ever text: build nodes with h().' })),
      ],
    },
  },
];
