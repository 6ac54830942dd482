/** The events of every stream but an account's. */
import type { Command } from '../commands/schemas';
import type { IssueBody } from '../invoices/events';
import type { Amount } from '../money';
import type { Plan } from '../plans/schema';
import type { RefusalCode } from '../refusal';
import type { Json } from '../timeline/outcome';
import type { Body } from './envelope';

/** Written to the stream that a doubtful claim names, so that the claimant's append can no longer succeed. */
export interface FenceBody extends Body {
  type: 'claim-fenced';
}

export type LedgerBody = Body &
  (
    | {
        type: 'plan-published';
        terms: Plan;
        version: number;
        /** Absent: from all time. */ from?: string;
        rerate?: true;
      }
    | {
        type: 'accounts-reviewed';
        /** Every account has been corrected for the versions up to this edition. */ edition: number;
      }
    | { type: 'period-closed'; command: Command<'close-period'> }
    | { type: 'exchange-rate-set'; command: Command<'set-exchange-rate'> }
    | { type: 'pin-key-recorded'; keyId: string }
  );

/** A batch is named by the id of the command that registered it. Its PINs' hashes are in their own streams. */
export interface PinBatch {
  batch: string;
  amount: Amount;
  currency: string;
  count: number;
}

export type DistributorBody =
  | FenceBody
  | IssueBody
  | (Body &
      (
        | { type: 'distributor-registered'; command: Command<'register-distributor'> }
        | { type: 'pins-registered'; command: Command<'register-pins'>; fingerprint: string; pins: PinBatch }
        | { type: 'pins-voided'; command: Command<'void-pins'> }
      ));

/**
 * A claim on something that must be unique. It holds if and only if the owner's stream records the command. The
 * claimant appends there at revision `after`, through to revision `through`, so the claim is void once the owner has
 * reached `through`, or has been fenced, without that command.
 */
export interface Claim {
  owner: string;
  after: number;
  through: number;
  id: string;
  fingerprint: string;
}

/** In a PIN's stream, `registration-claimed` and `spending-claimed`; in a SIM's, `attachment-claimed`. */
export interface ClaimBody extends Body {
  type: 'registration-claimed' | 'spending-claimed' | 'attachment-claimed';
  claim: Claim;
}

export type SuspenseBody = Body &
  (
    | {
        type: 'usage-suspended';
        code: RefusalCode;
        message: string;
        /** Where it came from: a file and line, or a topic, partition and offset. */
        source?: string;
        /** The command, if it could be read as one; else its text, with whatever may be a PIN masked. */
        record?: Record<string, Json | undefined>;
        raw?: string;
        /** That of the command, if it is a valid one. */
        recordFingerprint?: string;
      }
    | { type: 'refused-again'; code: RefusalCode; message: string }
    | { type: 'suspense-cleared'; account: string }
    | { type: 'suspense-dismissed'; reason: string }
  );
