import js from '@eslint/js';
import tseslint from 'typescript-eslint';

/** Imports point one way: services → projections, infra → domain. */
const layer = (folder, forbidden, more = []) => ({
  files: [`${folder}/**`],
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          { regex: `^(\\.\\./)+(${forbidden.join('|')})/`, message: `${folder}/ may not import this layer.` },
          ...more,
        ],
      },
    ],
  },
});

export default tseslint.config(
  { ignores: ['dist', 'coverage', '.cache'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    rules: {
      eqeqeq: 'error',
      'no-undef': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['index.ts', '{domain,projections,services,infra}/**/*.{ts,tsx}'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
  layer(
    'domain',
    ['projections', 'services', 'infra', 'test'],
    [{ regex: '^node:(?!crypto$)', message: 'The domain is pure.' }],
  ),
  layer('infra', ['projections', 'services', 'test']),
  layer('projections', ['services', 'test']),
  layer('services', ['test']),
);
