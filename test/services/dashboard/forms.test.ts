import { z } from 'zod';
import { declareCommand } from '../../../domain/commands/declare';
import * as field from '../../../domain/commands/fields';
import { formOf, formsFor } from '../../../domain/commands/forms';
import { COMMANDS } from '../../../domain/commands/schemas';
import { someLines } from '../../../domain/invoices/parties';
import { refusalWords } from '../../../services/dashboard/forms/answer-words';
import { readFields } from '../../../services/dashboard/forms/values';

const formNamed = (role: any, type: string) => formsFor(role).find((form) => form.type === type)!;
const namesOf = ({ fields }: { fields: { name: string }[] }) => fields.map(({ name }) => name);

const shipping = declareCommand(
  'ship-terminals',
  {
    plan: field.name,
    address: someLines.optional(),
    fee: field.amount,
    urgent: field.flag,
    by: z.enum(['air', 'sea']),
    serials: z.array(field.name),
    to: z.strictObject({ port: field.name }).optional(),
    crates: z.array(z.strictObject({ weightKg: field.wholeNumber(1, 99) })),
    extras: z.record(z.string(), z.number()).optional(),
  },
  {
    event: 'terminals-shipped',
    handling: 'ledger',
    wording: {
      title: 'Ship terminals',
      summary: 'ship terminals',
      done: () => 'Shipped',
      fields: { fee: ['Freight'] },
    },
  },
);
const shippingForm = formOf(shipping as any, 'operator');

test('a new command has a form, and what is typed into it is a valid command', () => {
  expect(shippingForm.fields.map(({ label, kind }) => `${label}: ${kind}`)).toEqual([
    'When: instant',
    'Plan: text',
    'Address: text',
    'Freight: decimal',
    'Urgent: flag',
    'By: choice',
    'Serials: list',
    'To: group',
    'Crates: rows',
    'Extras: json',
  ]);
  expect(shippingForm.fields.filter(({ multiline }) => multiline)).toMatchObject([{ name: 'address' }]);
  const typed = {
    at: '2026-03-01T09:30',
    plan: 'p',
    fee: '12.50',
    urgent: 'on',
    by: 'sea',
    serials: 'a\r\n\r\n b',
    'to.port': undefined,
    'crates.0.weightKg': '7',
    'crates.1.weightKg': undefined,
    'crates.2.weightKg': '9',
    extras: '{"cables": 2}',
  };
  const fields = readFields(shippingForm.fields, typed);
  expect(fields).toEqual({
    at: '2026-03-01T09:30:00Z',
    plan: 'p',
    fee: '12.50',
    urgent: true,
    by: 'sea',
    serials: ['a', 'b'],
    crates: [{ weightKg: 7 }, { weightKg: 9 }],
    extras: { cables: 2 },
  });
  expect(shipping.schema.safeParse({ id: 'x', type: 'ship-terminals', ...fields }).success).toBe(true);
});

test('an instant that is left as it was filled in keeps its milliseconds', () => {
  const initial = { at: '2026-03-01T09:30:00.250Z' };
  const read = (at: string) => readFields(shippingForm.fields, { at }, initial).at;
  expect([read('2026-03-01T09:30'), read('2026-03-01T09:30:01')]).toEqual([initial.at, '2026-03-01T09:30:01Z']);
});

test('a refusal names fields by their labels, and leaves a value that is spelt like a field', () => {
  const words = (message: string, command = {}) => refusalWords({ message }, shippingForm, command);
  expect(words('"fee" is missing; "crates[1].weightKg" must be at most 99')).toBe(
    '“Freight” is missing; “Crates, row 2, Weight kg” must be at most 99',
  );
  expect(words('"at" 2026-03-01T09:30:07.000Z is too early')).toBe('“When” 1 Mar 2026, 09:30:07 UTC is too early');
  expect(words('Ship-terminals needs a plan')).toBe('“Ship terminals” needs a plan');
  expect(words('there is no plan "fee"', { plan: 'fee' })).toBe('there is no plan "fee"');
});

test('no declared command has a field that must be typed as JSON, and no two share a title', () => {
  const forms = formsFor('operator');
  const asJson = forms.flatMap(({ type, fields }) =>
    fields.filter(({ kind }) => kind === 'json').map(({ name }) => `${type} ${name}`),
  );
  expect(asJson).toEqual([]);
  expect(new Set(forms.map(({ title }) => title)).size).toBe(COMMANDS.length);
});

test('a form is offered to the roles that may send it, with their fields, on the families that have it', () => {
  const allowed = (role: any) => formsFor(role).flatMap(({ type, allowed }) => (allowed ? [type] : []));
  expect([allowed('distributor'), allowed('auditor')]).toEqual([['activate', 'top-up'], []]);
  expect(namesOf(formNamed('distributor', 'activate'))).toEqual(['account']);
  expect(namesOf(formNamed('operator', 'activate'))).toEqual(
    expect.arrayContaining(['at', 'initialBalance', 'backdate']),
  );
  expect(formNamed('operator', 'top-up').families).toEqual(['commitment']);
  expect(formNamed('operator', 'request-activation').families).not.toContain('pool');
  expect(formNamed('operator', 'detach-sim').families).toHaveLength(4);
});
