import { availableParallelism } from 'node:os';
import { HOW_TO_GET, findPostgres } from './scripts/postgres.mjs';

const postgres = findPostgres();
Object.assign(process.env, postgres ? { POSTGRES_BIN: postgres } : { POSTGRES_MISSING: HOW_TO_GET });

// No figure may depend on the machine's zone, so the tests run in one with daylight saving, far from UTC and Tokyo.
process.env.TZ = 'America/St_Johns';

export default {
  roots: ['test'],
  testMatch: ['**/*.test.ts'],
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2023' } }] },
  // A lazy import names the compiled file.
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1'] },
  // Many suites wait for a server, so even two cores are better used by two workers.
  maxWorkers: Math.max(2, availableParallelism() - 1),
  testTimeout: 120_000,
};
