import { spawnSync } from 'node:child_process';

/** Whether to run the tests that need a program. In CI they always run, and fail without it. */
export const hasTool = (name: string) => Boolean(process.env.CI) || spawnSync(name, ['--help']).error === undefined;
