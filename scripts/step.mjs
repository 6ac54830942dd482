// Says what a script is doing, so that no wait is silent. A step that ends within a second says nothing.
import { spawn } from 'node:child_process';
import { once } from 'node:events';

const QUIET_MS = 1_000;
const REMIND_MS = 10_000;

export async function step(doing, work) {
  const startedAt = Date.now();
  const say = (more) => console.error(`${doing}${more}`);
  const first = setTimeout(say, QUIET_MS, '...');
  const later = setInterval(() => say(`: ${Math.round((Date.now() - startedAt) / 1000)} s so far`), REMIND_MS);
  try {
    return await work();
  } finally {
    clearTimeout(first);
    clearInterval(later);
  }
}

/** Runs a program with its output on standard error, and ends this process if it fails. */
export async function run(command, args, options) {
  const [status] = await once(spawn(command, args, { stdio: ['ignore', 2, 2], ...options }), 'exit');
  if (status !== 0) process.exit(status ?? 2);
}
