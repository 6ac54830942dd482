/** What can be told of an event from itself and the catalog: that it says what its command says. */
import { formatInstant } from '../../../../domain/calendar';
import { fingerprintOf } from '../../../../domain/commands/parse';
import { COMMANDS, declarationOf, isForAccount } from '../../../../domain/commands/schemas';
import type { AccountBody } from '../../../../domain/events/account';
import { type LedgerEvent, decodeEvent, isOf } from '../../../../domain/events/codec';
import { subjectOf } from '../../../../domain/events/streams';
import type { LedgerFacts } from '../../../../domain/ledger-facts';
import type { EventLog } from '../../../../infra/log/event-log';
import type { ReadAccess, Tables } from '../../../../infra/read-db/read-db';
import { RECEIPTS } from '../../../../projections/receipts';
import { pagesBetween } from '../reader';
import type { Findings } from '../report';

const COMMAND_EVENTS: ReadonlySet<string> = new Set(COMMANDS.filter(isForAccount).map(({ event }) => event));

/** `facts` are those that the log had established before the event. */
export function problemWithEvent(event: LedgerEvent, facts: LedgerFacts): string | undefined {
  const { command, fingerprint } = event;
  if (formatInstant(Date.parse(event.at)) !== event.at) return 'has an instant that is not in the stored form';
  if ((command === undefined) !== (fingerprint === undefined))
    return 'has a command or a fingerprint without the other';
  // A batch's PINs are in streams of their own, so its fingerprint is checked with the claims.
  if (command && event.type !== 'pins-registered' && fingerprintOf(command) !== fingerprint)
    return `has a command, "${command.id}", that does not match its fingerprint`;
  if (isOf(event, 'account')) return problemWithAccountEvent(event, subjectOf(event.stream), facts);
  if (!isOf(event, 'ledger') || event.type !== 'plan-published') return undefined;
  const next = facts.catalog.versionsOf(event.terms.plan).length + 1;
  return event.version === next ? undefined : `publishes version ${event.version} of a plan whose next is ${next}`;
}

function problemWithAccountEvent(event: AccountBody, account: string, facts: LedgerFacts): string | undefined {
  const { command, type, edition = 0, opened } = event;
  if (edition > facts.catalog.edition)
    return `was decided under edition ${edition} of a catalog that had no such edition`;
  if (!command) return COMMAND_EVENTS.has(type) || opened ? 'has lost its command' : undefined;
  const { event: recordedAs, handling } = declarationOf(command.type);
  if (recordedAs !== type) return `is of type "${type}", but records ${command.type}`;
  if ('account' in command && command.account !== account) return `records a command for account "${command.account}"`;
  const isEntry = handling === 'entry' || handling === 'usage';
  if (isEntry !== (event.outcome !== undefined)) return isEntry ? 'has lost its outcome' : 'should have no outcome';
  if (command.type === 'reverse-usage' && event.correction?.of.command?.id !== command.usage)
    return `does not withdraw usage record "${command.usage}", which its command names`;
  if (command.type !== 'open-account') return opened && 'opens an account by another command';

  const { terms } = facts.catalog.inForce(command.plan, Date.parse(event.at));
  const isRight =
    opened?.family === terms.family &&
    opened.currency === terms.currency &&
    opened.zone === terms.timeZone &&
    opened.closes <= facts.closes.length;
  return isRight ? undefined : `opens the account on other terms than those of plan "${command.plan}"`;
}

/** A command accepted twice leaves one receipt for two events. Only then is the log read again, to find which. */
export async function checkAcceptedOnce(
  log: EventLog,
  db: ReadAccess,
  findings: Findings,
  { commands, through }: { commands: number; through: number },
): Promise<void> {
  const { receipts } = await db.query
    .withTables<Tables<typeof RECEIPTS>>()
    .selectFrom('receipts')
    .select((row) => row.fn.countAll<number>().as('receipts'))
    .executeTakeFirstOrThrow();
  if (receipts === commands) return;
  for await (const page of pagesBetween(log, 0, through)) {
    for (const stored of page) {
      const id = decodeEvent(stored).command?.id;
      const [last] = id === undefined ? [] : await db.lookup(RECEIPTS, RECEIPTS.key, [[id, stored.stream]]);
      if (last && last.revision !== stored.revision)
        findings.blame('commands', last, `accepts command "${id}", which event ${stored.revision} had accepted`);
    }
  }
}
