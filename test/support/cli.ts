/** Runs the built command line, as a user would. */
import { spawn } from 'node:child_process';
import { join } from 'node:path';

export const CLI = join(__dirname, '..', '..', 'dist', 'services', 'cli', 'main.js');

/** `under` is a command that runs it, such as one that sets a limit. */
export function airledger(
  args: string[],
  {
    input = '',
    env = {},
    cwd,
    under = [],
  }: { input?: string | Buffer; env?: object; cwd?: string; under?: string[] } = {},
) {
  const [program, ...rest] = [...under, process.execPath, CLI, ...args];
  const child = spawn(program, rest, { env: { ...process.env, ...env }, cwd });
  const [out, err]: Buffer[][] = [[], []];
  child.stdout.on('data', (chunk) => out.push(chunk));
  child.stderr.on('data', (chunk) => err.push(chunk));
  child.stdin.on('error', () => undefined).end(input);
  return new Promise<{ status: number | null; stdout: string; stderr: string; json(): any[] }>((resolve) => {
    child.on('close', (status) => {
      const [stdout, stderr] = [Buffer.concat(out).toString(), Buffer.concat(err).toString()];
      resolve({
        status,
        stdout,
        stderr,
        json: () =>
          stdout
            .split('\n')
            .filter(Boolean)
            .map((line) => JSON.parse(line)),
      });
    });
  });
}

export const jsonLines = (values: unknown[]) => values.map((value) => `${JSON.stringify(value)}\n`).join('');
