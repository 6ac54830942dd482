/** What carries out each command of billing. */
import type { CommandType } from '../../../../domain/commands/schemas';
import { unknownDistributor } from '../../../../domain/distributor';
import { recordOf } from '../../../../domain/events/envelope';
import { issuedIn } from '../../../../domain/invoices/events';
import { paymentCurrency } from '../../../../domain/invoices/invoice';
import { Refusal } from '../../../../domain/refusal';
import type { LedgerContext } from '../context';
import { amendDistributor, refuseCurrencies } from '../distributors';
import type { Job, Result } from '../job';
import { runOnStream } from '../loop/single-stream';
import { issueInvoices, unknownInvoice, voidInvoice } from './issuing';

function setExchangeRate(context: LedgerContext, job: Job<'set-exchange-rate'>): Promise<Result> {
  const { from, to } = job.command;
  return runOnStream(
    context,
    ['ledger', 'main'],
    job,
    async (_stream, request) =>
      (await refuseCurrencies(context, { from, to })) ?? [recordOf('exchange-rate-set', request)],
  );
}

function addCharge(context: LedgerContext, job: Job<'add-charge'>): Promise<Result> {
  const { distributor, account: name, currency } = job.command;
  const { streams } = context;
  return runOnStream(context, ['distributor', distributor], job, async ({ value }, request) => {
    const refusal = value ? await refuseCurrencies(context, { currency }) : unknownDistributor(distributor);
    if (refusal || name === undefined) return refusal ?? [recordOf('charge-added', request)];
    const { value: account } = await streams.one('account', name);
    if (!account || account.head.isVoid || !account.head.owners.some((owner) => owner.distributor === distributor))
      return new Refusal('unknown-account', `distributor "${distributor}" has no account "${name}"`);
    const { terms } = (await streams.ledger()).value.catalog.inForce(account.planAt(request.at), request.at);
    const treatment = terms.currency === currency && { vatIncluded: terms.vatIncluded, payableIn: terms.payableIn };
    return [{ ...recordOf('charge-added', request), ...treatment }];
  });
}

function recordPayment(context: LedgerContext, job: Job<'record-payment'>): Promise<Result> {
  const { distributor, currency, reference, invoice: number } = job.command;
  return runOnStream(context, ['distributor', distributor], job, async ({ value }, request) => {
    if (!value) return unknownDistributor(distributor);
    const same = value.references.get(reference);
    if (same) {
      const message = `"${distributor}" has a payment "${reference}" already, of ${same.amount} ${same.currency}: a reference is one payment`;
      return new Refusal('payment-exists', message);
    }
    if (number !== undefined) {
      const invoice = issuedIn((await context.streams.one('invoices', 'main')).value.claimsOf(distributor)).numbered(
        number,
      );
      if (!invoice) return unknownInvoice(distributor, number);
      if (paymentCurrency(invoice) !== currency)
        return new Refusal(
          'invalid-command',
          `invoice ${number} is payable in ${paymentCurrency(invoice)}, and "currency" is ${currency}`,
        );
    }
    return (await refuseCurrencies(context, { currency })) ?? [recordOf('payment-recorded', request)];
  });
}

function reversePayment(context: LedgerContext, job: Job<'reverse-payment'>): Promise<Result> {
  const { distributor, payment } = job.command;
  return runOnStream(context, ['distributor', distributor], job, ({ value }, request) => {
    if (!value) return unknownDistributor(distributor);
    const found =
      value.payments.get(payment) ??
      value.references.get(payment) ??
      [...value.payments.values()].find(({ reference }) => reference === payment);
    if (!found) return new Refusal('unknown-payment', `distributor "${distributor}" has no payment "${payment}"`);
    if (value.references.get(found.reference) !== found)
      return new Refusal('already-reversed', `payment "${payment}" has been reversed already`);
    return [{ ...recordOf('payment-reversed', request), payment: found.id }];
  });
}

export const BILLING_HANDLERS: { [T in CommandType]?: (context: LedgerContext, job: Job<T>) => Promise<Result> } = {
  'set-seller': (context, job) =>
    runOnStream(context, ['ledger', 'main'], job, (_stream, request) => [recordOf('seller-set', request)]),
  'amend-distributor': amendDistributor,
  'set-exchange-rate': setExchangeRate,
  'issue-invoice': issueInvoices,
  'void-invoice': voidInvoice,
  'add-charge': addCharge,
  'record-payment': recordPayment,
  'reverse-payment': reversePayment,
};
