import { dirname, join, relative, resolve, sep } from 'node:path';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

// A part may import from the parts before it. Parts in one list stand side by side, and may not use each other.
const LAYERS = [
  ['core'],
  ['store', 'connectors'],
  ['engine/sources'],
  ['engine/mirror'],
  ['engine/catalog'],
  ['engine/reports'],
  ['surfaces'],
  ['features'],
];

const ONE_WAY =
  'Imports point one way: features → surfaces → engine (reports → catalog → mirror → sources) → store and connectors → core.';

/** Imports are relative, so where one leads is worked out from the file that holds it. */
const importDirection = {
  create(context) {
    const inSource = (path) => relative(join(import.meta.dirname, 'src'), path).replaceAll(sep, '/');
    const partOf = (path) => LAYERS.flat().find((part) => path.startsWith(`${part}/`));
    const rankOf = (part) => (part ? LAYERS.findIndex((layer) => layer.includes(part)) : LAYERS.length);
    const featureOf = (path) => /^features\/([^/]+)\//.exec(path)?.[1];
    const from = inSource(context.filename);

    function check({ source }) {
      if (!source?.value?.startsWith?.('.')) return;
      const to = inSource(resolve(dirname(context.filename), source.value));
      if (partOf(to) !== partOf(from) && rankOf(partOf(to)) >= rankOf(partOf(from))) {
        context.report({ node: source, message: ONE_WAY });
      } else if (featureOf(to) && featureOf(to) !== featureOf(from) && to !== `features/${featureOf(to)}/index.js`) {
        context.report({ node: source, message: 'A feature is used only through its index.ts.' });
      }
    }
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};

export default defineConfig(
  { ignores: ['dist', '.tap'] },
  js.configs.recommended,
  {
    files: ['**/*.ts', '**/*.tsx'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['src/**'],
    plugins: { hourbridge: { rules: { 'import-direction': importDirection } } },
    rules: {
      'hourbridge/import-direction': 'error',
      // A feature adds its settings to `Settings` by extending that interface.
      '@typescript-eslint/no-empty-object-type': ['error', { allowInterfaces: 'with-single-extends' }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      'no-console': 'error',
      'no-restricted-properties': [
        'error',
        { object: 'process', property: 'env', message: 'Settings are read in config.ts.' },
      ],
    },
  },
  { files: ['src/config.ts', 'src/surfaces/cli/output.ts'], rules: { 'no-restricted-properties': 'off' } },
  {
    // Tests read JSON answers without declaring their shapes, and tap awaits its own subtests.
    files: ['test/**/*.ts', 'bench/**/*.ts'],
    rules: {
      '@typescript-eslint/no-confusing-void-expression': 'off',
      '@typescript-eslint/no-explicit-any': 'off',
      '@typescript-eslint/no-non-null-assertion': 'off',
      '@typescript-eslint/no-unsafe-argument': 'off',
      '@typescript-eslint/no-unsafe-assignment': 'off',
      '@typescript-eslint/no-unsafe-call': 'off',
      '@typescript-eslint/no-unsafe-member-access': 'off',
      '@typescript-eslint/no-unsafe-return': 'off',
      '@typescript-eslint/restrict-plus-operands': 'off',
      '@typescript-eslint/restrict-template-expressions': 'off',
      '@typescript-eslint/require-await': 'off',
      '@typescript-eslint/no-floating-promises': ['error', { allowForKnownSafeCalls: ['test'] }],
    },
  },
  {
    files: ['test/**/*.ts'],
    ignores: ['test/compatibility/**'],
    rules: {
      'no-restricted-syntax': [
        'error',
        ...['> ArrayExpression:nth-child(2)', '> ObjectExpression:nth-child(2) Property > ArrayExpression'].map(
          (list) => ({
            selector: `CallExpression[callee.object.name='t'][callee.property.name=/^(has|match)(Strict)?$/] ${list}`,
            message: 'tap accepts any list that starts like this one. Use test/support/patterns.ts.',
          }),
        ),
      ],
    },
  },
);
