export type { ImportRecord } from '@server/domain/imports/record';
export type { FieldRule, Profile } from '@server/infra/files/profile';
export type { ImportReversal } from '@server/services/core/ledger/imports/reversal';
export type { Proposal } from '@server/services/import/proposal/propose';
export type { KnownLayout } from '@server/services/import/recognise';
