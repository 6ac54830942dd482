/** Verifications asked for over HTTP: one at a time, in the background. The latest few are remembered until a restart. */
import { randomBytes } from 'node:crypto';
import type { Logger } from 'pino';
import { formatInstant } from '../../domain/calendar';
import { LedgerError } from '../../infra/errors';
import type { Seals } from '../core/audit/verify';
import type { Ledger } from '../core/ledger/ledger';
import { Problem } from './problems';
import { Reader } from './reading/reader';
import type { Verification } from './responses';

const MAX_KEPT = 20;
/** A step of a verification may keep its thread for minutes in a large ledger. */
const STEP_LIMIT_MS = 3_600_000;

export class Verifications {
  /** Newest first. */
  readonly kept: Verification[] = [];
  private running: Promise<void> | undefined;
  private isClosing = false;

  constructor(
    private readonly ledger: Ledger,
    private readonly logger: Logger,
  ) {}

  start(by: string, seals: Seals): Verification {
    const [latest] = this.kept;
    if (latest?.status === 'running')
      throw new Problem(409, 'verification-running', 'a verification is under way', { verification: latest.id });
    const verification: Verification = {
      id: randomBytes(6).toString('hex'),
      status: 'running',
      by,
      startedAt: formatInstant(this.ledger.now()),
      finishedAt: null,
      progress: 0,
      stage: 'starting',
      report: null,
      error: null,
    };
    this.kept.unshift(verification);
    this.kept.splice(MAX_KEPT);
    this.running = this.run(verification, seals);
    return verification;
  }

  async close(): Promise<void> {
    this.isClosing = true;
    await this.running;
  }

  /** It has a thread to itself, whose memory goes with it. */
  private async run(verification: Verification, seals: Seals): Promise<void> {
    const reader = new Reader(this.ledger, STEP_LIMIT_MS);
    try {
      for await (const { report = null, ...reached } of reader.stream('verify', seals)) {
        Object.assign(verification, reached, { report });
        if (this.isClosing) break;
      }
    } catch (error) {
      this.logger.error({ err: error }, 'a verification could not run');
      verification.error = error instanceof LedgerError ? error.message : "the server's log says why";
    }
    await reader.close();
    const { report } = verification;
    verification.status = report ? (report.ok ? 'passed' : 'failed') : 'error';
    verification.finishedAt = formatInstant(this.ledger.now());
    if (report?.ok === false) this.logger.error({ faults: report.faults }, 'a verification found faults');
  }
}
