import type { Command } from 'commander';
import { withExamples, withLedger } from './context';
import { envOption, hostArgument, logLevelOption, wholeNumber } from './options';
import { addRadiusOptions } from './radius-options';
import type { StandaloneOptions } from './radius-run';

export function addRadius(program: Command): void {
  const command = addRadiusOptions(program.command('radius'))
    .description(
      'Authorise, meter and cut off the data sessions of gateways and routers, until Ctrl-C or SIGTERM. Several may share one store.',
    )
    .addOption(
      envOption('--metrics-port <port>', 'serve /metrics, /healthz and /readyz').argParser(wholeNumber(1, 65_535)),
    )
    .addOption(envOption('--metrics-host <host>', 'on this address').argParser(hostArgument).default('127.0.0.1'))
    .addOption(logLevelOption())
    .action(async (options: StandaloneOptions) => {
      const { runRadius } = await import('./radius-run.js');
      await withLedger(command, (ledger, { out }) => runRadius(ledger, out, options), { projectorThread: 'always' });
    });
  withExamples(
    command,
    'radius --radius-clients clients.yaml',
    'radius --radius-clients clients.yaml --radius-host 10.0.0.5 --metrics-port 9464',
  );
}
