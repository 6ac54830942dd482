/** Processes that run on while a test works. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { CLI } from '../../support/cli';

export function startNode(args: string[]) {
  const child = spawn(process.execPath, args, { env: process.env, stdio: ['ignore', 'pipe', 'pipe'] });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const ended = once(child, 'close').then(([status]) => ({ status, ...output }));
  return { child, output, ended, stop: (signal: NodeJS.Signals = 'SIGTERM') => (child.kill(signal), ended) };
}

export const startAirledger = (args: string[]) => startNode([CLI, ...args]);
