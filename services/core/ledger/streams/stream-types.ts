/** What each kind of stream folds to, for the command loop. */
import { type Account, foldAccount } from '../../../../domain/account/account';
import { type Announced, NOTHING_ANNOUNCED, foldAnnounced } from '../../../../domain/alerts/news';
import { ThresholdBook } from '../../../../domain/alerts/thresholds';
import { type Webhooks, foldWebhooks } from '../../../../domain/alerts/webhooks';
import { type Distributor, foldDistributor } from '../../../../domain/distributor';
import type { AccessBody } from '../../../../domain/events/access';
import type { Bodies } from '../../../../domain/events/codec';
import type { ClaimBody } from '../../../../domain/events/claims';
import type { SuspenseBody } from '../../../../domain/events/suspense';
import type { ImportBody } from '../../../../domain/events/imports';
import type { RadiusBody } from '../../../../domain/events/radius';
import type { StoreBody } from '../../../../domain/events/store';
import type { StreamKind } from '../../../../domain/events/streams';
import { Register } from '../../../../domain/invoices/events';
import { LedgerFacts } from '../../../../domain/ledger-facts';

export interface Values extends Record<StreamKind, unknown> {
  access: AccessBody[];
  account: Account | undefined;
  alerts: Announced;
  deliveries: undefined;
  distributor: Distributor | undefined;
  draft: undefined;
  import: ImportBody[];
  invoices: Register;
  ledger: LedgerFacts;
  pin: ClaimBody[];
  radius: RadiusBody[];
  sim: ClaimBody[];
  store: StoreBody[];
  suspense: SuspenseBody[];
  thresholds: ThresholdBook;
  webhooks: Webhooks;
}

export interface StreamType<K extends StreamKind> {
  initial(): Values[K];
  fold(value: Values[K], body: Bodies[K]): Values[K];
  /** Whether the stream is worth keeping in memory from one batch to the next. */
  kept: boolean;
}

const listed = <T>(kept: boolean): { initial(): T[]; fold(value: T[], body: T): T[]; kept: boolean } => ({
  initial: () => [],
  fold: (bodies, body) => [...bodies, body],
  kept,
});

export const STREAM_TYPES: { [K in StreamKind]: StreamType<K> } = {
  access: listed(false),
  account: { initial: () => undefined, fold: (account, body) => foldAccount(account, body), kept: true },
  alerts: { initial: () => NOTHING_ANNOUNCED, fold: foldAnnounced, kept: true },
  deliveries: { initial: () => undefined, fold: () => undefined, kept: true },
  distributor: { initial: () => undefined, fold: foldDistributor, kept: true },
  draft: { initial: () => undefined, fold: () => undefined, kept: false },
  import: listed(false),
  invoices: { initial: () => new Register(), fold: (register, body) => register.fold(body), kept: true },
  ledger: { initial: () => new LedgerFacts(), fold: (facts, body) => facts.fold(body), kept: true },
  pin: listed(false),
  radius: listed(true),
  sim: listed(true),
  store: listed(false),
  suspense: listed(false),
  thresholds: { initial: () => new ThresholdBook(), fold: (book, body) => book.fold(body), kept: true },
  webhooks: { initial: () => new Map(), fold: foldWebhooks, kept: false },
};
