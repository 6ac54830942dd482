/** What can be told of an event from itself and the catalog: that it says what its command says. */
import { formatInstant } from '../../../../domain/calendar';
import { fingerprintOf } from '../../../../domain/commands/fingerprint';
import {
  COMMANDS,
  amendmentOf,
  declarationOf,
  isBackdating,
  isForAccount,
  replacedBy,
} from '../../../../domain/commands/schemas';
import type { AccountBody } from '../../../../domain/events/account';
import { type LedgerEvent, decodeEvent, isOf } from '../../../../domain/events/codec';
import { subjectOf } from '../../../../domain/events/streams';
import { type Receipt, compareWith, foldReceipt, idEndedBy } from '../../../../domain/idempotency';
import type { LedgerFacts } from '../../../../domain/ledger-facts';
import { judgePlanCommand } from '../../../../domain/plans/lifecycle';
import type { EventLog } from '../../../../infra/log/event-log';
import type { ReadAccess, Tables } from '../../../../infra/read-db/read-db';
import { RECEIPTS } from '../../../../projections/receipts';
import { pagesBetween } from '../reader';
import type { Findings } from '../report';
import type { Scope } from '../scope';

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
  if (
    command?.type === 'retire-plan' ||
    command?.type === 'reinstate-plan' ||
    command?.type === 'withdraw-plan-version'
  ) {
    const refusal = judgePlanCommand(facts.catalog, command, Date.parse(event.at));
    return refusal && `records a command that the catalog refuses: ${refusal.message}`;
  }
  if (!isOf(event, 'ledger') || event.type !== 'plan-published') return undefined;
  const next = facts.catalog.versionsOf(event.terms.plan).length + 1;
  return event.version === next ? undefined : `publishes version ${event.version} of a plan whose next is ${next}`;
}

function problemWithAccountEvent(event: AccountBody, account: string, facts: LedgerFacts): string | undefined {
  const { command, type, edition = 0, opened, restated } = event;
  if (edition > facts.catalog.edition)
    return `was decided under edition ${edition} of a catalog that had no such edition`;
  if (!command)
    return COMMAND_EVENTS.has(type) || opened || restated || event.withdraws ? 'has lost its command' : undefined;
  const { event: recordedAs, handling } = declarationOf(command.type);
  if (recordedAs !== type) return `is of type "${type}", but records ${command.type}`;
  if ('account' in command && command.account !== account) return `records a command for account "${command.account}"`;
  const isEntry = handling === 'entry' || handling === 'usage';
  if (isEntry !== (event.outcome !== undefined)) return isEntry ? 'has lost its outcome' : 'should have no outcome';
  if (
    command.type === 'reverse-usage' &&
    (event.correction || !command.forget) &&
    event.correction?.of.command?.id !== command.usage
  )
    return `does not withdraw usage record "${command.usage}", which its command names`;
  const corrects =
    handling === 'reversal' || isBackdating(command) || (replacedBy(command) !== undefined && handling !== 'usage');
  if (corrects !== (restated !== undefined) && (corrects || handling !== 'opening'))
    return corrects ? 'does not restate the account that it corrects' : 'restates the account, but is no correction';
  if (event.withdraws && !corrects && replacedBy(command) === undefined && amendmentOf(command) === 0)
    return 'withdraws an entry, but is no correction';
  if (command.type !== 'open-account') return opened && 'opens an account by another command';
  if (restated) {
    const { at, plan, distributor, msisdn } = restated.opening;
    const isSame =
      at === event.at && plan === command.plan && distributor === command.distributor && msisdn === command.msisdn;
    return isSame && !opened && !restated.void ? undefined : 'restates another opening than its command gives';
  }

  const { terms } = facts.catalog.inForce(command.plan, Date.parse(event.at));
  const isRight =
    opened?.family === terms.family &&
    opened.currency === terms.currency &&
    opened.zone === terms.timeZone &&
    opened.closes <= facts.closes.length;
  return isRight ? undefined : `opens the account on other terms than those of plan "${command.plan}"`;
}

export const idsNamedBy = (event: LedgerEvent): string[] => [event.command?.id ?? [], idEndedBy(event) ?? []].flat();

/** What is wrong with an event that names an id, given the id's receipt before it. */
export function problemWithReuse(before: Receipt | undefined, id: string, event: LedgerEvent): string | undefined {
  const { command, fingerprint = '' } = event;
  const standing = before && id === command?.id && compareWith(before, { command, fingerprint, at: undefined });
  return standing === 'duplicate' || standing === 'conflict'
    ? `accepts command "${id}", which event ${before?.revision} had accepted`
    : undefined;
}

/**
 * An id that is accepted twice leaves one receipt for two events. Only then is the log read again, to see that each later
 * one was an amendment, or came after the id was freed.
 */
export async function checkAcceptedOnce(
  log: EventLog,
  db: ReadAccess,
  findings: Findings,
  { commands, through, scope }: { commands: number; through: number; scope: Scope },
): Promise<void> {
  const { receipts } = await db.query
    .withTables<Tables<typeof RECEIPTS>>()
    .selectFrom('receipts')
    .select((row) => row.fn.countAll<number>().as('receipts'))
    .executeTakeFirstOrThrow();
  if (receipts === commands) return;
  const reused = new Map<string, Receipt | undefined>();
  for await (const page of pagesBetween(log, 0, through)) {
    const events = page
      .filter((stored) => !scope.isSkimmed(stored))
      .map((stored) => ({ stored, event: decodeEvent(stored) }));
    const keys = new Map<string, string[]>();
    for (const {
      event: { command, stream },
    } of events)
      if (command) keys.set(`${command.id}\n${stream}`, [command.id, stream]);
    const rows = await db.lookup(RECEIPTS, RECEIPTS.key, [...keys.values()]);
    const lastRevisions = new Map(rows.map(({ id, stream, revision }) => [`${id}\n${stream}`, revision]));

    for (const { stored, event } of events) {
      const { stream, revision } = event;
      for (const id of idsNamedBy(event)) {
        const key = `${id}\n${stream}`;
        const before = reused.get(key);
        const problem = problemWithReuse(before, id, event);
        if (problem !== undefined) findings.blame('commands', stored, problem);
        if (before || lastRevisions.get(key) !== revision) reused.set(key, foldReceipt(before, id, event, stored));
      }
    }
  }
}
