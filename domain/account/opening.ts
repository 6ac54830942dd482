import type { AccountBody } from '../events/account';
import { type Request, recordOf } from '../events/envelope';
import { familyNamed } from '../families';
import type { LedgerFacts } from '../ledger-facts';
import { refuseIfRetired } from '../plans/lifecycle';
import type { Refusal } from '../refusal';
import { unknownPlan } from '../timeline/common';

/** `planKept` is that of the opening which this one replaces: a correction may keep a plan that has been retired since. */
export function openAccount(
  request: Request<'open-account'>,
  { catalog, closes }: LedgerFacts,
  planKept?: string,
): AccountBody | Refusal {
  const { command, at } = request;
  if (!catalog.has(command.plan)) return unknownPlan(catalog, command.plan);
  const { terms } = catalog.inForce(command.plan, at);
  const retired = command.plan === planKept ? undefined : refuseIfRetired(catalog, command.plan);
  const refusal = retired ?? familyNamed(terms.family).judgeOpening?.(terms, command);
  const opened = { family: terms.family, currency: terms.currency, zone: terms.timeZone, closes: closes.length };
  return refusal ?? { ...recordOf('account-opened', request), opened, edition: catalog.edition };
}
