import type { Command } from 'commander';
import { COMMANDS } from '../../../domain/commands/schemas';
import { buildProgram, wholeProgram } from '../../../services/cli/program';
import { tempFolder } from '../../support/ledger';
import { commandLineOn, wordsOf } from './in-process';

const namesIn = ({ commands }: Command) => commands.map((command) => command.name()).sort();

test('--help lists every subcommand, and each name loads the file that has it', async () => {
  const listed = namesIn(await buildProgram(['--help']));
  expect(listed).toEqual(namesIn(await wholeProgram()));
  for (const name of listed) {
    const loaded = namesIn(await buildProgram(['--db', 'show', name]));
    expect(loaded).toContain(name);
    expect(loaded.length).toBeLessThan(15);
  }
});

test('a declared subcommand has an argument or an option for each field, and takes its own example', async () => {
  for (const { type, schema, subcommand } of COMMANDS) {
    if (!subcommand) continue;
    const program = await buildProgram([type]);
    const [command] = program.commands;
    const names = [
      ...command.registeredArguments.map((each) => each.name()),
      ...command.options.map((each) => each.attributeName()),
    ];
    expect([type, ...names.sort()]).toEqual([
      type,
      ...[...Object.keys(schema.shape).filter((name) => name !== 'type'), 'dryRun'].sort(),
    ]);
    const action = jest.fn();
    command.action(action);
    await program.parseAsync(wordsOf(subcommand.example), { from: 'user' });
    expect(action).toHaveBeenCalledTimes(1);
  }
});

test('numbers, flags, rows and required options follow from the schema', async () => {
  const { run, done } = commandLineOn(tempFolder());
  await done('add-distributor dp-1 First', 'open a --plan bgan-units --distributor dp-1');
  expect(await run('open b --plan bgan-units')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("'--distributor"),
  });
  expect(await run('usage a --service sms --messages two')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('whole number'),
  });
  expect(await run('usage a --service fax')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('invalid-command'),
  });
  expect((await run('void-invoice dp-1 7 --reason none --json')).json()[0].code).not.toBe('invalid-command');
  await done('load-voucher a bgan-50:2 bgan-500 --payment-ref p-1');
  expect((await done('usage a --service sms --messages 2')).stdout).toMatch(/costs [\d.]+ units, [\d.]+ available/);
  expect((await done('history a --json')).json()[1].command.vouchers).toEqual([
    { voucher: 'bgan-50', count: 2 },
    { voucher: 'bgan-500' },
  ]);
  expect(await run('shw a')).toMatchObject({ status: 2, stderr: expect.stringContaining('Did you mean show?') });
  expect(await run('show a --as-of 9999-12-31')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('more than 10 years ahead'),
  });
});
