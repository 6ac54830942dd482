/** Flags and readers of values that several subcommands share. */
import { InvalidArgumentError, Option } from 'commander';

/** A flag that `AIRLEDGER_` and its name in capitals can stand in for. */
export function envOption(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.env(`AIRLEDGER_${option.name().toUpperCase().replaceAll('-', '_')}`);
}

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

/** Node would take an empty host for every address. */
export function hostArgument(text: string): string {
  if (/^[\w.:%-]+$/.test(text)) return text;
  throw new InvalidArgumentError('It must be an address or a host name, such as 127.0.0.1 or 0.0.0.0.');
}

export const logLevelOption = (): Option =>
  envOption('--log-level <level>', 'of the JSON log on standard error')
    .choices(['debug', 'info', 'warn', 'error', 'silent'])
    .default('info');
