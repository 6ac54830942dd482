import type { AccountEvent } from '../../../../domain/events/account';
import { decodeEvent } from '../../../../domain/events/codec';
import type { StreamRepository } from '../streams/repository';
import type { AccountWork } from './account-work';

/** Adds to each duplicate's result what was granted the first time. Call it once the unit of work is in the log. */
export async function repeatGrants(streams: StreamRepository, accounts: Iterable<AccountWork>): Promise<void> {
  for (const { stream, repeats } of accounts) {
    for (const { result, command } of repeats) {
      if (result?.status !== 'duplicate') continue;
      const [receipt] = await streams.receipts([[stream, command.id]]);
      const [stored] = receipt ? await streams.log.readEvents([{ ...receipt, stream: stream.name }]) : [];
      const hold = stored && (decodeEvent(stored) as AccountEvent).hold;
      if (hold) Object.assign(result, { granted: hold.granted, expiresAt: hold.expiresAt });
    }
  }
}
