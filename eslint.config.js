import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

// A folder may import from the layers before its own. Folders of one layer may use each other, except the second.
const LAYERS = [
  ['core', 'settings'],
  ['store', 'connectors'],
  [
    'mirror',
    'catalog',
    'demo',
    'reports',
    'access',
    'embeds',
    'digest',
    'writeback',
    'fibery-app',
    'webhooks',
    'timers',
    'tasks',
  ],
  ['operations'],
  ['http', 'mcp', 'cli', 'web'],
];

const importDirection = LAYERS.flatMap((layer, index) =>
  layer.map((folder) => {
    const above = LAYERS.slice(index + 1).flat();
    const barred = index === 1 ? [...above, ...layer.filter((other) => other !== folder)] : above;
    const message = 'Imports point one way: surfaces → operations → features → store and connectors → core.';
    const patterns = [
      ...(barred.length > 0 ? [{ regex: `^(\\.\\./)+(${barred.join('|')})/`, message }] : []),
      ...(folder === 'cli'
        ? []
        : [{ regex: '^(\\.\\./)+(app|config|main)\\.js$', allowTypeImports: index > 1, message }]),
    ];
    return {
      files: [`src/${folder}/**`],
      rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
    };
  }),
);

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
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      'no-console': 'error',
      'no-restricted-properties': [
        'error',
        { object: 'process', property: 'env', message: 'Only config.ts reads it.' },
      ],
    },
  },
  { files: ['src/config.ts'], rules: { 'no-restricted-properties': 'off' } },
  importDirection,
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
);
