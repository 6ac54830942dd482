/** What an import is told, and what it tells. Everything that it tells is plain JSON. */
import type { Amount, Unit } from '../../domain/money';
import type { Field, Kind, Profile } from '../../infra/files/profile';
import type { TableOptions } from '../../infra/files/table';
import type { DateOrder } from '../../infra/files/values/dates';
import type { DecimalMark } from '../../infra/files/values/numbers';
import type { Result } from '../core/ledger/job';

/** Each setting comes before the profile's own. */
export interface ReadOptions extends TableOptions {
  profile?: Profile;
  kind?: Kind;
  timeZone?: string;
  dateOrder?: DateOrder;
  decimal?: DecimalMark;
  /** Values for fields that a row does not give. */
  defaults?: Record<string, string>;
}

/** `id` is the record's, the account's name or the PIN batch's. It is null for a row too unreadable to get one. */
export interface RowResult extends Result {
  row: number;
}

/** A row's fields as they were read. One that could not be read keeps its text, and is named in `problem`. */
export type Values = Partial<Record<Field, string | number>>;

export interface RowRecord {
  row: number;
  values: Values;
  problem?: string;
  /** The text of a row that could not be split into its fields. */
  raw?: string;
}

export interface Tally {
  rows: number;
  seconds: number;
  bytes: number;
  messages: number;
  /** By currency, or `units`: what accepted usage cost, or what PINs are worth. */
  amounts: Record<Unit, Amount>;
}

export type SkipReason = 'title' | 'blank' | 'header' | 'totals' | 'profile';

export interface Understanding {
  kind: Kind;
  format: 'text' | 'xlsx';
  gzip?: boolean;
  /** Null when it could not be told. */
  encoding?: string | null;
  delimiter?: string;
  sheet?: string;
  headerRow: number | null;
  /** Where each field comes from, in words. */
  fields: Record<string, string>;
  ignoredColumns: string[];
  timeZone?: string;
  dateOrder?: DateOrder;
  decimal?: DecimalMark;
  /** The first rows as they were read, without PINs. */
  sample: { row: number; values: Values }[];
}

export interface ImportSummary {
  file: string;
  dryRun: boolean;
  understood: Understanding;
  /** Always accepted + duplicate + refused. */
  read: Tally;
  accepted: Tally;
  duplicate: Tally;
  refused: Tally;
  /** Rows that are no records, and so not among those read. */
  skipped: Partial<Record<SkipReason, number>>;
  refusedByCode: Record<string, number>;
  /** The first of them. The rejects file has them all. */
  refusals: RowResult[];
  /** What the user should know, though it stopped nothing. */
  notes: string[];
}
