/** The root of the command line. It loads the code of the one subcommand that is called, and no other's. */
import { createRequire } from 'node:module';
import { Command, Option } from 'commander';
import { maskPins } from '../../domain/commands/validation-messages';
import { type SubcommandFile, subcommandsByHeading } from './subcommands';

const AFTERWORD = `
Examples:
  airledger add-distributor dp-1 "First Distributor"
  airledger open sim-123 --plan bgan-prepay-4m --distributor dp-1
  airledger activate sim-123
  airledger apply usage.jsonl
  airledger show sim-123 --as-of 2027-06-01

Every subcommand takes --db and --json, and has its own --help. Those that write take --dry-run.
Exit status: 0 done, 1 something was refused or a check failed, 2 it could not run.`;

function rootCommand(): Command {
  const { version } = createRequire(__filename)('airledger/package.json') as { version: string };
  return (
    new Command('airledger')
      .description('An event-sourced prepaid account ledger for satellite and IoT airtime.')
      .version(version)
      .exitOverride()
      .configureOutput({ outputError: (text, write) => write(maskPins(text)) })
      .configureHelp({ showGlobalOptions: true, subcommandTerm: (command) => command.name() })
      .addHelpText('after', AFTERWORD)
      // These belong to the root, so they may stand before or after any subcommand.
      .addOption(
        new Option('--db <place>', 'a folder for the embedded store, or a postgres:// or esdb:// URL')
          .env('AIRLEDGER_DB')
          .default('ledger-data'),
      )
      .addOption(
        new Option(
          '--read-db <place>',
          'where read models go, if not beside the log: a folder or a postgres:// URL',
        ).env('AIRLEDGER_READ_DB'),
      )
      .option('--json', 'print JSON Lines instead of a table')
  );
}

async function load(program: Command, files: readonly SubcommandFile[]): Promise<Command> {
  for (const file of files) (await file.load())(program);
  return program;
}

/** Every subcommand with all its flags, which takes a while to load. */
export function wholeProgram(): Promise<Command> {
  return load(rootCommand(), Object.values(subcommandsByHeading()).flat());
}

/** As much of the program as these arguments need. */
export async function buildProgram(args: string[]): Promise<Command> {
  const [first, second] = rootCommand().parseOptions(args).operands;
  const name = first === 'help' ? second : first;
  const headings = subcommandsByHeading();
  if (name !== undefined) {
    const called = Object.values(headings)
      .flat()
      .find(({ lists, aliases }) => Object.hasOwn(lists, name) || aliases?.includes(name));
    // For a mistyped name, the nearest of all the others is suggested.
    return called ? load(rootCommand(), [called]) : wholeProgram();
  }
  const program = rootCommand();
  for (const [heading, files] of Object.entries(headings)) {
    program.commandsGroup(heading);
    for (const [listed, summary] of files.flatMap(({ lists }) => Object.entries(lists)))
      program.command(listed).summary(summary);
  }
  return program;
}
