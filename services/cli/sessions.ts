import { type Command, Option } from 'commander';
import { SERVICES, type Service } from '../../domain/commands/usage';
import { Refusal } from '../../domain/refusal';
import { endSession } from '../core/ledger/end-session';
import { type SessionView, listSessions } from '../core/reports/sessions';
import { sessionNote, sessionQuantity } from '../../domain/session-words';
import { normaliseSim } from '../../domain/commands/fields';
import { fail, withDryRun, withExamples, withLedger } from './context';
import { listing } from './listing';
import { type Column, column, printable, shortTime } from './output';

const SESSION_COLUMNS: Column<SessionView>[] = [
  column('account', 'account'),
  column('SIM', 'sim'),
  column('session', 'session'),
  column('last report (UTC)', ({ reportedAt }) => shortTime(reportedAt)),
  column('used', (one) => sessionQuantity(one.quantity, one.total), 'figure'),
  column('granted', (one) => sessionQuantity(one.quantity, one.granted), 'figure'),
  column('cost', 'cost', 'figure'),
  column('unit', 'unit'),
  column('note', sessionNote),
];

const ENDED = {
  ended: 'The session has ended, and its hold is given back.',
  requested: 'The RADIUS server will disconnect it, if its client allows that. `airledger sessions` shows the answer.',
};

export function addSessions(program: Command): void {
  const sessions = program
    .command('sessions')
    .description('list the sessions that are running, oldest first')
    .option('--account <account>', "only this account's")
    .option('--sim <sim>', "only this SIM's", normaliseSim)
    .option('--distributor <distributor>', "only this distributor's")
    .action(listing(listSessions, SESSION_COLUMNS, 'No session is running'));
  withExamples(sessions, 'sessions --account sim-123');

  const end = withDryRun(program.command('end-session <account> <session>'))
    .description(
      'End a running session. One that a router reports over RADIUS is disconnected; any other is granted no more.',
    )
    .addOption(new Option('--service <service>', 'if two sessions have that name').choices(SERVICES))
    .action((account: string, session: string, { service }: { service?: Service }, command: Command) =>
      withLedger(command, async (ledger, { out, sender }) => {
        const status = await endSession(ledger, { account, session, service }, sender);
        if (!(status instanceof Refusal)) return out.lines([out.json ? JSON.stringify({ status }) : ENDED[status]]);
        if (out.json) await out.lines([JSON.stringify({ status: 'refused', ...status })]);
        fail(printable(status.message));
      }),
    );
  withExamples(end, 'end-session sim-123 radius-5f0c2a9e41d7b3c8a6e1f024');
}
