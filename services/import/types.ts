/** What an import is told, and what it tells. Everything that it tells is plain JSON. */
import type { Tallies, Tally } from '../../domain/events/imports';
import type { Field, Kind, ON_MATCH, ReadOptions } from '../../infra/files/profile';
import type { Table } from '../../infra/files/table';
import type { DateOrder } from '../../infra/files/values/dates';
import type { DecimalMark } from '../../infra/files/values/numbers';
import type { Result } from '../core/ledger/job';

export type { ReadOptions };

/** What to do about usage that the ledger has already. */
export interface MatchOptions {
  /** For rows that closely match recorded ones. Without it, they stop the import. */
  onMatch?: (typeof ON_MATCH)[number];
  /** The file re-issues an earlier one, which is found from its rows. */
  replace?: boolean;
  /** The same, naming the import. */
  replaces?: string;
  /** Leaves in force the records of that import which this file lacks. */
  keepMissing?: boolean;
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
  /** The destination to take if the dialled number does not tell one. */
  fallbackDestination?: string;
  /** Says that its quantity has no unit. Earlier releases took one for granted, so it can only be a duplicate. */
  unitless?: string;
  /** What its amount was written with, where the row names no currency: `$`. */
  currencySign?: string;
  /** The start of its day, where date and time are apart. Earlier releases may have read the date alone. */
  midnight?: number;
  /** Its date is a whole month. */
  isMonth?: boolean;
}

export type { Tally };

export type SkipReason = 'title' | 'comment' | 'blank' | 'header' | 'totals' | 'profile' | 'outgoing';

export interface Understanding {
  kind: Kind;
  /** The known layout or saved profile that the content showed it to have. */
  recognised?: string;
  format: Table['format'];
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
  country?: string;
  dateOrder?: DateOrder;
  decimal?: DecimalMark;
  /** The first rows as they were read, without PINs. */
  sample: { row: number; values: Values }[];
}

/** `read` is always accepted + duplicate + refused. */
export interface ImportSummary extends Tallies {
  /** Its id among the ledger's imports. A dry run has none. */
  import?: string;
  file: string;
  dryRun: boolean;
  understood: Understanding;
  /** Of a re-issued file: the import that it replaces, the rows that amend a record, and the records withdrawn. */
  replaced?: { import?: string; amended: number; withdrawn: number };
  /** Rows that are no records, and so not among those read. */
  skipped: Partial<Record<SkipReason, number>>;
  refusedByCode: Record<string, number>;
  /** The first of them. The rejects file has them all. */
  refusals: RowResult[];
  /** What the user should know, though it stopped nothing. */
  notes: string[];
}
