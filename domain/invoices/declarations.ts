/** The commands of billing. */
import { declareCommand } from '../commands/declare';
import * as field from '../commands/fields';
import { decimal, placesOf } from '../money';
import { PARTY_WORDS, partyFields, someLines } from './parties';

const distributor = field.name;
const invoiceNumber = field.wholeNumber(1, Number.MAX_SAFE_INTEGER);

function problemWithAmount({ amount, currency }: { amount: string; currency: string }): string | undefined {
  if (amount === '0') return '"amount" must not be 0';
  const places = placesOf(currency);
  return decimal(amount).decimalPlaces() > places
    ? `"amount" must have at most ${places} decimal places, in ${currency}`
    : undefined;
}

export const INVOICE_COMMANDS = [
  declareCommand(
    'set-seller',
    { name: field.text, ...partyFields, bankAccount: field.name.optional(), paymentDetails: someLines.optional() },
    {
      event: 'seller-set',
      handling: 'ledger',
      check: ({ country, taxId }) =>
        country === 'JP' && taxId !== undefined && !/^T\d{13}$/.test(taxId)
          ? '"taxId" must be a registration number, T and 13 digits, for a seller in Japan'
          : undefined,
      wording: {
        title: 'Set the seller',
        summary: 'say who sends the invoices, and how to pay them',
        done: ({ name }) => `Seller set: ${name}`,
        fields: {
          ...PARTY_WORDS,
          bankAccount: ['Bank account', 'an IBAN or an account number'],
          paymentDetails: ['Payment details', 'the bank, or anything else that a payer needs'],
        },
      },
      subcommand: {
        usage: 'set-seller <name>',
        example: 'set-seller "Orbit Airtime Ltd" --address "1 Harbour Road" --country GB --tax-id GB123456789',
      },
    },
  ),
  declareCommand(
    'set-exchange-rate',
    { from: field.currency, to: field.currency, rate: field.exactDecimal({ places: 8, sign: 'positive' }) },
    {
      event: 'exchange-rate-set',
      handling: 'ledger',
      check: ({ from, to }) => (from === to ? '"from" and "to" must be different currencies' : undefined),
      wording: {
        title: 'Set an exchange rate',
        summary: "set a day's exchange rate",
        done: ({ from, to, rate }) => `1 ${from} set at ${rate} ${to}`,
        fields: { from: ['From currency'], to: ['To currency'], rate: ['Rate'] },
      },
      subcommand: { usage: 'set-exchange-rate <from> <to> <rate>', example: 'set-exchange-rate USD RUB 92.5012' },
    },
  ),
  declareCommand(
    'issue-invoice',
    { distributor, month: field.month },
    {
      event: 'invoices-issued',
      handling: 'distributor',
      wording: {
        title: 'Issue invoices',
        summary: "issue a distributor's invoices for a month",
        done: ({ month }) => `Invoices issued for ${month}`,
      },
    },
  ),
  declareCommand(
    'void-invoice',
    { distributor, number: invoiceNumber, reason: field.text },
    {
      event: 'invoice-voided',
      handling: 'distributor',
      wording: {
        title: 'Void the invoice',
        summary: 'credit an invoice in full, so that its month can be issued again',
        done: ({ number, reason }) => `Invoice ${number} voided: ${reason}`,
        fields: { number: ['Invoice number'] },
      },
      subcommand: {
        usage: 'void-invoice <distributor> <number>',
        example: 'void-invoice dp-1 7 --reason "wrong rate"',
      },
    },
  ),
  declareCommand(
    'add-charge',
    {
      distributor,
      account: field.name.optional(),
      amount: field.exactDecimal({ places: 3, sign: 'any' }),
      currency: field.currency,
      reason: field.text,
    },
    {
      event: 'charge-added',
      handling: 'distributor',
      check: problemWithAmount,
      wording: {
        title: 'Add a charge',
        summary: "put a one-off fee or credit on a distributor's invoice",
        done: ({ amount, currency, reason }) => `Charged ${amount} ${currency}: ${reason}`,
        fields: {
          account: ['Account', 'the account that it concerns, if any'],
          amount: ['Amount', 'negative for a credit'],
          reason: ['Reason', 'as it is printed on the invoice'],
        },
      },
      subcommand: {
        usage: 'add-charge <distributor> <amount> <currency>',
        example: 'add-charge dp-1 25 USD --reason "SIM delivery"',
      },
    },
  ),
  declareCommand(
    'record-payment',
    {
      distributor,
      amount: field.exactDecimal({ places: 3, sign: 'positive' }),
      currency: field.currency,
      reference: field.text,
      invoice: invoiceNumber.optional(),
    },
    {
      event: 'payment-recorded',
      handling: 'distributor',
      check: problemWithAmount,
      wording: {
        title: 'Record a payment',
        summary: 'record money received from a distributor',
        done: ({ amount, currency, reference }) => `Received ${amount} ${currency}: ${reference}`,
        fields: {
          reference: ['Reference', "the bank's, or the payment reference of a load"],
          invoice: ['Invoice', 'the number that it pays, if not the oldest'],
        },
      },
      subcommand: {
        usage: 'record-payment <distributor> <amount> <currency>',
        example: 'record-payment dp-1 338.25 USD --reference TRF-1042 --invoice 3',
      },
    },
  ),
  declareCommand(
    'reverse-payment',
    { distributor, payment: field.text, reason: field.text },
    {
      event: 'payment-reversed',
      handling: 'distributor',
      wording: {
        title: 'Reverse the payment',
        summary: 'take back a payment that bounced or was a mistake',
        done: ({ payment, reason }) => `Payment ${payment} reversed: ${reason}`,
        fields: { payment: ['Payment', 'its reference, or the id of its command'] },
      },
      subcommand: {
        usage: 'reverse-payment <distributor> <payment>',
        example: 'reverse-payment dp-1 TRF-1042 --reason "returned by the bank"',
      },
    },
  ),
] as const;
