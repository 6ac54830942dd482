/** Records Accounting-Requests. Each is done once it is on disk: in its account, or in suspense. */
import type { Device } from '../../domain/events/radius';
import type { Tables } from '../../infra/read-db/read-db';
import type { CONNECTIONS } from '../../projections/connections';
import type { LIVE_SESSIONS } from '../../projections/live-sessions';
import type { CommandQueue } from '../core/access/command-queue';
import { closeSessions } from '../core/ledger/end-session';
import type { Result } from '../core/ledger/job';
import type { Ledger } from '../core/ledger/ledger';
import { Batches } from './batches';
import { identify, recordRestart } from './connections';
import { accountingSubmission } from './reports';
import { type Report, type Restart, isSameDevice } from './requests';

type Status = Result['status'];
type Outcome = PromiseSettledResult<Status> | undefined;

const SESSIONS_PER_BATCH = 2_000;

export class Accounting {
  private readonly batches = new Batches((requests: (Report | Restart)[]) => this.recordSome(requests));

  constructor(
    private readonly ledger: Ledger,
    private readonly queue: CommandQueue,
  ) {}

  record(request: Report | Restart): Promise<Status> {
    return this.batches.add(request);
  }

  /** A restart comes after the reports before it, and before those after it. */
  private async recordSome(requests: (Report | Restart)[]): Promise<Outcome[]> {
    const reports: Report[] = [];
    for (const request of requests) {
      if (request.kind !== 'restart') reports.push(request);
      else if (reports.length === 0) return Promise.allSettled([this.endSessions(request)]);
      else break;
    }
    const sightings = await identify(this.ledger, reports);
    const submitted = reports.map((report, index) => {
      const sighting = sightings[index];
      return sighting && this.queue.submit(report.client.sender, [accountingSubmission(report, sighting)]);
    });
    return (await Promise.allSettled(submitted.map(async (answers) => (await answers)?.[0]?.status))).map((outcome) => {
      if (outcome.status === 'rejected') return outcome;
      return outcome.value && { status: 'fulfilled', value: outcome.value };
    });
  }

  private async endSessions(restart: Restart): Promise<Status> {
    const { ledger } = this;
    const { client, device } = restart;
    const at = await recordRestart(ledger, restart);
    const running = await (
      await ledger.current()
    ).query
      .withTables<Tables<typeof LIVE_SESSIONS | typeof CONNECTIONS>>()
      .selectFrom('live_sessions as s')
      .innerJoin('connections as c', 'c.session', 's.session')
      .selectAll('s')
      .select(['c.nas_address', 'c.nas_identifier'])
      .where('s.expires_at', '>', ledger.now())
      .where('s.ended', '=', 0)
      .where('c.client', '=', device.client)
      .where('c.address', '=', device.address)
      .where('c.opened_at', '<', at)
      .execute();
    const lost = running.filter(({ nas_address, nas_identifier }) => {
      const named: Device = {
        ...device,
        nasAddress: nas_address ?? undefined,
        nasIdentifier: nas_identifier ?? undefined,
      };
      return isSameDevice(named, device);
    });
    for (let start = 0; start < lost.length; start += SESSIONS_PER_BATCH)
      await closeSessions(ledger, lost.slice(start, start + SESSIONS_PER_BATCH), client.sender);
    return 'accepted';
  }
}
