import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { oneDirection } from './infra/eslint/one-direction.js';

const APPS = 'actors|cli|console|gateway|graph-query|iam|search-indexer|sendings|signals';
const TESTS = ['**/*.spec.ts', '**/*.spec.tsx', '**/*.spec-helper.ts', 'e2e/**/*.ts'];

const boundaries = [
  {
    regex: `^(\\.\\./)+(apps/)?(${APPS})/src/`,
    message: 'An app is never imported. Move the code to a library.',
  },
  { regex: '^(\\.\\./)+(libs/)?[a-z-]+/src/', message: 'Import a library by its name, as #name.' },
];

export default defineConfig(
  { ignores: ['**/dist', '**/node_modules', '.ordna', '.nx', 'coverage'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['**/*.ts', '**/*.tsx'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  { files: ['apps/**', 'libs/**'], rules: { 'no-restricted-imports': ['error', { patterns: boundaries }] } },
  {
    files: ['{apps,libs}/*/src/**/*.{ts,tsx}'],
    ignores: TESTS,
    plugins: { ordna: { rules: { 'one-direction': oneDirection } } },
    rules: { 'ordna/one-direction': 'error' },
  },
  { files: ['apps/console/**'], languageOptions: { globals: globals.browser } },
  {
    files: TESTS,
    extends: [typescript.configs.disableTypeChecked],
    languageOptions: { globals: globals.jest },
  },
);
