/** The command line's RADIUS flags. This file does not load the server. */
import type { Command } from 'commander';
import { envOption, hostArgument, wholeNumber } from './options';

export interface RadiusOptions {
  radiusClients?: string;
  radiusHost: string;
  radiusAuthPort: number;
  radiusAcctPort: number;
}

export function addRadiusOptions(command: Command, { required = true } = {}): Command {
  const port = wholeNumber(0, 65_535);
  for (const option of [
    envOption('--radius-clients <file>', 'the YAML file of gateways and routers').makeOptionMandatory(required),
    envOption('--radius-host <host>', 'the address to listen on').argParser(hostArgument).default('127.0.0.1'),
    envOption('--radius-auth-port <port>', 'the UDP port for access; 0 picks a free one').argParser(port).default(1812),
    envOption('--radius-acct-port <port>', 'the UDP port for accounting; likewise').argParser(port).default(1813),
  ])
    command.addOption(option.helpGroup('RADIUS:'));
  return command;
}
