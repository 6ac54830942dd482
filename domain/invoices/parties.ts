/** Who sells and who buys. Their details change over time, and each invoice freezes those of its own instant. */
import { z } from 'zod';
import type { Instant } from '../calendar';
import * as field from '../commands/fields';
import type { FieldWords } from '../commands/declare';
import { text } from '../events/values';

/** Unicode knows these as regions, though they are no countries. */
const NOT_COUNTRIES = /^(AC|CP|CQ|DG|EA|EU|EZ|IC|QO|TA|UN|XA|XB|ZZ)$/;

export function countryName(code: string): string | undefined {
  if (!/^[A-Z]{2}$/.test(code) || NOT_COUNTRIES.test(code) || new Intl.Locale(`und-${code}`).region !== code)
    return undefined;
  return new Intl.DisplayNames('en', { type: 'region', fallback: 'none' }).of(code);
}

const country = field.country.pipe(
  z.string().refine((code) => countryName(code) !== undefined, 'is not a country in ISO 3166'),
);

export const someLines = z
  .string()
  .max(500, 'must be at most 500 characters')
  .regex(/^[^\p{Cc}\p{Cs}]*(\r?\n[^\p{Cc}\p{Cs}]*){0,7}$/u, 'must be at most 8 lines, without control characters')
  .regex(/\S/, 'must not be blank');

/** What a command may say of either party, beside its name. */
export const partyFields = {
  address: someLines.optional(),
  city: field.name.optional(),
  postcode: field.name.optional(),
  country: country.optional(),
  taxId: field.name.optional(),
  peppolId: z
    .string()
    .regex(/^\d{4}:[!-~]{1,100}$/, 'must be a scheme and an identifier, like 0088:5790000435975')
    .optional(),
};

export const PARTY_WORDS: Record<string, FieldWords> = {
  name: ['Name', 'as it is printed on invoices'],
  address: ['Address', 'the street, or the whole address'],
  city: ['City'],
  postcode: ['Postcode'],
  country: ['Country', 'two letters, like GB'],
  taxId: ['Tax number', "a VAT number, or Japan's registration number"],
  peppolId: ['Peppol id', 'SCHEME:ID, if it is not the tax number'],
};

/** Why a distributor whose rate is 0 is charged no tax. */
export const TAX_CATEGORIES = ['zero-rated', 'exempt', 'reverse-charge', 'export'] as const;

const some = text.optional();
const party = { name: text, address: some, city: some, postcode: some, country: some, taxId: some, peppolId: some };

export const sellerSchema = z.strictObject({ ...party, bankAccount: some, paymentDetails: some });
export type Seller = z.output<typeof sellerSchema>;

export const buyerSchema = z.strictObject({ ...party, taxCategory: z.enum(TAX_CATEGORIES).optional() });
export type Buyer = z.output<typeof buyerSchema>;

export interface Dated<T> {
  at: Instant;
  details: T;
}

/** Those that have taken effect by then, in order of their instants and then of arrival. */
export function inEffect<T>(changes: readonly Dated<T>[], at: Instant): T[] {
  return changes
    .filter((change) => change.at <= at)
    .sort((a, b) => a.at - b.at)
    .map(({ details }) => details);
}

/** A command's own fields, without those that every command has. */
export function detailsIn<C extends { id: string; type: string }>({ id, type, ...rest }: C): Omit<C, 'id' | 'type'> {
  return Object.fromEntries(Object.entries(rest).filter(([, value]) => value !== undefined)) as typeof rest;
}

export const sellerAt = (sellers: readonly Dated<Seller>[], at: Instant): Seller | null =>
  inEffect(sellers, at).at(-1) ?? null;

/** A Japanese seller with a registration number issues qualified invoices, which give their tax in yen. */
export const isQualified = (seller: Seller | null | undefined): boolean =>
  /^T\d{13}$/.test(seller?.taxId ?? '') && (seller?.country ?? 'JP') === 'JP';
