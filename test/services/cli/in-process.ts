/** Runs the command line in the test's own process, which is many times quicker than starting it. */
import { CommanderError } from 'commander';
import { buildProgram } from '../../../services/cli/program';

/** Splits a line as a shell would, for double quotes alone. */
export const wordsOf = (line: string) =>
  [...line.matchAll(/"([^"]*)"|(\S+)/g)].map(([, quoted, bare]) => quoted ?? bare);

export function commandLineOn(db: string) {
  async function run(line: string) {
    const printed = { stdout: '', stderr: '' };
    const spies = (['stdout', 'stderr'] as const).map((name) =>
      jest.spyOn(process[name], 'write').mockImplementation((text: any, done?: any) => {
        printed[name] += text;
        done?.();
        return true;
      }),
    );
    const args = ['--db', db, ...wordsOf(line)];
    let status: number;
    try {
      await (await buildProgram(args)).parseAsync(args, { from: 'user' });
      status = Number(process.exitCode ?? 0);
    } catch (error) {
      if (!(error instanceof CommanderError)) throw error;
      status = error.exitCode && 2;
    } finally {
      process.exitCode = 0;
      for (const spy of spies) spy.mockRestore();
    }
    const json = () =>
      printed.stdout
        .split('\n')
        .filter(Boolean)
        .map((each) => JSON.parse(each));
    return { status, ...printed, json };
  }

  /** Each line must succeed. Gives the last one's output. */
  async function done(...lines: string[]) {
    let result!: Awaited<ReturnType<typeof run>>;
    for (const line of lines) {
      result = await run(line);
      if (result.status !== 0) throw new Error(`${line} gave ${result.status}: ${result.stderr}${result.stdout}`);
    }
    return result;
  }
  return { run, done };
}
