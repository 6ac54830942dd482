/** A profile says where a layout keeps each field, and how it writes its values. */
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { z } from 'zod';
import { FileError } from './file-error';
import { MAX_COLUMNS } from './limits';
import type { TableOptions } from './table';
import { compileDateFormat } from './values/date-forms';
import { DATE_ORDERS, type DateOrder } from './values/dates';
import { DECIMAL_MARKS, type DecimalMark } from './values/numbers';
import { UNIT_NAMES, unitNamed } from './values/quantities';
import { zoneNamed } from './values/zones';
import { parseYaml, readYamlText } from './yaml-file';

/** What a file can hold, and the fields of each. */
export const FIELDS = {
  usage: [
    ...['id', 'account', 'sim', 'at', 'service', 'direction', 'destination', 'dialled', 'seconds', 'bytes'],
    ...['messages', 'quantity', 'region', 'network', 'tier', 'session', 'part', 'reservation', 'type'],
    ...['country', 'amendment', 'series', 'final'],
  ],
  accounts: ['account', 'plan', 'distributor', 'msisdn', 'sim', 'at', 'activated', 'initialBalance'],
  pins: ['id', 'pin', 'distributor', 'amount', 'currency', 'at'],
  payments: ['id', 'distributor', 'amount', 'currency', 'reference', 'invoice', 'at'],
} as const;

export type Kind = keyof typeof FIELDS;
export type Field = (typeof FIELDS)[Kind][number];
export const KINDS = Object.keys(FIELDS) as [Kind, ...Kind[]];
export const QUANTITY_FIELDS: readonly Field[] = ['seconds', 'bytes', 'messages', 'quantity'];

/** What is done with a row that begins with `#`, and is otherwise like a record. */
export const HASH_ROWS = ['skip', 'read'] as const;

const SHIPPED = join(__dirname, 'profiles');

/** A name in the header, or a position counted from 1. */
const column = z.string().regex(/^(?!0+$)./, 'must be a column name, or a position counted from 1');
const columns = z.array(column).min(2, 'must list at least two columns').max(16, 'must list at most 16 columns');

const rule = z.preprocess(
  (given) => (typeof given === 'string' ? { column: given } : given),
  z
    .strictObject({
      column: column.optional(),
      join: columns.optional(),
      sum: columns.optional(),
      first: columns.optional(),
      value: z.string().optional(),
      default: z.string().optional(),
      map: z.record(z.string(), z.string()).optional(),
      unit: z
        .string()
        .refine(unitNamed, `must be one of ${UNIT_NAMES.join(', ')}`)
        .optional(),
      unitColumn: column.optional(),
    })
    .refine(
      ({ column, join, sum, first, value }) =>
        [column, join, sum, first, value].filter((given) => given !== undefined).length === 1,
      'must have just one of column, join, sum, first and value',
    ),
);
export type FieldRule = z.output<typeof rule>;

const yesOrNo = z.union([z.boolean(), z.stringbool()], { error: 'must be true or false' }).optional();

const profileSchema = z
  .strictObject({
    kind: z.enum(KINDS).optional(),
    title: z.string().max(100).optional(),
    /** The header that it is for, by which a file is recognised. */
    columns: z.array(z.string()).max(MAX_COLUMNS).optional(),
    header: yesOrNo,
    runningTotal: yesOrNo,
    country: z.string().optional(),
    idPrefix: z.string().optional(),
    hashRows: z.enum(HASH_ROWS).optional(),
    timeZone: z.string().refine(zoneNamed, 'must be a time zone like UTC, +03:00 or Europe/Moscow').optional(),
    dateFormat: z.string().max(64).refine(compileDateFormat, 'must be a format like dd/MM/yyyy HH:mm:ss').optional(),
    dateOrder: z.enum(DATE_ORDERS).optional(),
    decimal: z.enum(DECIMAL_MARKS).optional(),
    encoding: z.string().optional(),
    delimiter: z.string().optional(),
    sheet: z.string().optional(),
    fields: z.record(z.string(), rule).optional(),
    skip: z.array(z.strictObject({ column, values: z.array(z.string()) })).default([]),
  })
  .superRefine(({ kind = 'usage', fields = {} }, context) => {
    for (const [field, { sum, unit, unitColumn }] of Object.entries(fields)) {
      const complain = (message: string): void =>
        context.addIssue({ code: 'custom', path: ['fields', field], message });
      const measure = unitNamed(unit ?? '')?.measure ?? field;
      if (!FIELDS[kind].includes(field as never)) complain(`is not a field of ${kind}: use ${FIELDS[kind].join(', ')}`);
      else if ((sum ?? unit ?? unitColumn) && !QUANTITY_FIELDS.includes(field as Field))
        complain('is no quantity, so it takes no sum or unit');
      else if (field !== 'quantity' && measure !== field) complain(`cannot be in ${unit}`);
    }
  });

export type Profile = z.output<typeof profileSchema>;

/** Every value is read as text, so that a long number keeps its digits. */
export function parseProfile(text: string, name: string): Profile {
  return parseYaml(text, name, profileSchema, 'a profile');
}

/** As YAML that `parseProfile` reads, with a rule that is only a column written short. */
export function profileText({ fields, skip, ...settings }: Profile): string {
  const rules = Object.entries(fields ?? {}).map(([field, { column, ...more }]) => {
    const isShort = Object.values(more).every((value) => value === undefined);
    return [field, isShort ? column : { column, ...more }] as const;
  });
  return stringify({ ...settings, fields: fields && Object.fromEntries(rules), skip: skip.length ? skip : undefined });
}

export async function shippedProfiles(): Promise<string[]> {
  return (await readdir(SHIPPED)).map((file) => file.replace(/\.yaml$/, '')).sort();
}

/** Reads nothing but the package's own profiles, whatever the name. */
export async function shippedProfile(name: string): Promise<Profile> {
  const names = await shippedProfiles();
  if (!names.includes(name.toLowerCase()))
    throw new FileError(`there is no profile "${name}": give ${names.join(', ')}, or a YAML file`);
  return readProfile(join(SHIPPED, `${name.toLowerCase()}.yaml`));
}

export async function readProfile(path: string): Promise<Profile> {
  return parseProfile(await readYamlText(path), path);
}

/** Each setting comes before the profile's own. */
export interface ReadOptions extends TableOptions {
  profile?: Profile;
  kind?: Kind;
  timeZone?: string;
  dateOrder?: DateOrder;
  decimal?: DecimalMark;
  /** Values for fields that a row does not give. */
  defaults?: Record<string, string>;
  /** Where numbers without a country code were dialled. `none` says that each has its code. */
  country?: string;
  /** Of quantities that have none in the file: at most one of time, and one of volume. */
  units?: string[];
  /** Put before each of the file's own ids. */
  idPrefix?: string;
  /** Columns that are to be left out, though they look as if they mattered. */
  ignore?: string[];
  hashRows?: (typeof HASH_ROWS)[number];
  mixedPinLengths?: boolean;
}

export const ON_MATCH = ['skip', 'replace', 'accept'] as const;
