import type { AccountBody } from '../events/account';
import { type Request, recordOf } from '../events/envelope';
import { familyNamed } from '../families';
import type { LedgerFacts } from '../ledger-facts';
import type { Refusal } from '../refusal';
import { unknownPlan } from '../timeline/common';

export function openAccount(request: Request<'open-account'>, { catalog, closes }: LedgerFacts): AccountBody | Refusal {
  const { command, at } = request;
  if (!catalog.has(command.plan)) return unknownPlan(catalog, command.plan);
  const { terms } = catalog.inForce(command.plan, at);
  const refusal = familyNamed(terms.family).judgeOpening?.(terms, command);
  const opened = { family: terms.family, currency: terms.currency, zone: terms.timeZone, closes: closes.length };
  return refusal ?? { ...recordOf('account-opened', request), opened, edition: catalog.edition };
}
