import { existsSync } from 'node:fs';
import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import tseslint from 'typescript-eslint';

/** Lets the files of `folder` import only what `allowed` matches, besides each other. */
function layer(folder, forbidden, extra = []) {
  const patterns = [{ regex: forbidden, message: `${folder}/ may not import this.` }, ...extra];
  return {
    files: [`${folder}/**/*.ts`],
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
  };
}

/** These have packages of their own. Until those are installed, the typed rules would see nothing but errors. */
const notInstalled = ['bench', 'examples/warehouse'].filter(
  (folder) => !existsSync(`${import.meta.dirname}/${folder}/node_modules`),
);

export default defineConfig(
  globalIgnores(['**/dist', 'server/generated', ...notInstalled]),
  js.configs.recommended,
  {
    files: ['**/*.ts'],
    ignores: ['tests/**', '*.config.ts'],
    extends: [tseslint.configs.strictTypeChecked, tseslint.configs.stylisticTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreArrowShorthand: true, ignoreVoidOperator: true },
      ],
      // Users add fields to some interfaces, which a record type would not allow.
      '@typescript-eslint/consistent-indexed-object-style': 'off',
      // It asks for `!`, which the strict set forbids.
      '@typescript-eslint/non-nullable-type-assertion-style': 'off',
    },
  },
  {
    files: ['tests/**', '*.config.ts'],
    extends: [tseslint.configs.recommended],
    rules: { '@typescript-eslint/no-explicit-any': 'off' },
  },

  layer('shared', '^[^.]|/(client|ui-kit|server)/'),
  layer('client', '^[^.]|/(ui-kit|server)/'),
  layer('ui-kit', '^(?!\\.|@standard-schema/spec$)|/(client|server)/'),
  layer('server', '/client/', [
    {
      regex: '/ui-kit/(?!rules/)',
      allowTypeImports: true,
      message: 'Only its types and its DOM-free rules/.',
    },
  ]),
  {
    // The server is compiled with the DOM's types, because its own API speaks of elements.
    files: ['server/**/*.ts'],
    rules: {
      'no-restricted-globals': [
        'error',
        'window',
        'document',
        'location',
        'navigator',
        'self',
        'name',
        'event',
      ],
    },
  },
);
