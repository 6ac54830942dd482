/** Finds the ledger's last event on a server that other applications may share. */
import {
  type AllStreamResolvedEvent,
  BACKWARDS,
  END,
  type ReadPosition,
  type StreamingRead,
} from '@eventstore/db-client';
import { ReadStream } from '@eventstore/db-client/dist/streams/utils/ReadStream';
import { convertGrpcEvent } from '@eventstore/db-client/dist/utils/convertGrpcEvent';
import { Empty } from '@eventstore/db-client/generated/shared_pb';
import { StreamsClient } from '@eventstore/db-client/generated/streams_grpc_pb';
import { ReadReq } from '@eventstore/db-client/generated/streams_pb';
import type { CallOptions, Metadata } from '@grpc/grpc-js';
import type { Connection, Try } from './connection';
import { isOurs, positionOf } from './events';

/** How many events the server looks through at a time. With 32 it was four to twenty times slower. */
const WINDOW = 4096;
/** A search that takes longer has passed over many events, and is worth not making again. */
const SLOW_MS = 250;

/** Members that the client's own reads are made with. Its version 6.2.1 is its last. */
interface Internals {
  getGRPCClient(service: typeof StreamsClient, name: string): Promise<StreamsClient>;
  callArguments(options: Connection['options'], more: CallOptions): [Metadata, CallOptions];
}

export class Search {
  private isSlow = false;
  /** The last of our events, among all those on the server up to `searchedTo`. */
  private known: { last: number; searchedTo: number } | undefined;

  constructor(private readonly connection: Connection) {}

  async lastPosition(): Promise<number> {
    const { known } = this;
    // While searches are slow, the few events that are new since the last one are looked at here instead.
    const recent = this.isSlow ? await this.recentPositions(known?.searchedTo ?? Infinity) : undefined;
    let last = recent?.ours ?? (recent?.isComplete ? known?.last : undefined);
    if (recent?.ours !== undefined) this.isSlow = false;
    if (last === undefined) {
      const startedAt = performance.now();
      last = await this.lastUpTo(Infinity);
      this.isSlow = performance.now() - startedAt > SLOW_MS;
    }
    this.known = recent && { last, searchedTo: recent.end };
    return last;
  }

  /** The position of the last of our events at or before a position, or 0. */
  async lastUpTo(position: number): Promise<number> {
    const isWanted = ({ event }: AllStreamResolvedEvent): boolean =>
      event !== undefined && isOurs(event, this.connection.url.prefix) && positionOf(event) <= position;
    // Tombstones pass the filter too. After the last event asked for, the server searches on until it is cancelled.
    for (let count = 1; ; count *= 8) {
      let seen = 0;
      const start = (once: Try): StreamingRead<AllStreamResolvedEvent> => {
        seen = 0;
        return this.readFiltered(once, count);
      };
      const found = (await this.connection.read(start, (event) => isWanted(event) || ++seen === count)) ?? [];
      const wanted = found.find(isWanted)?.event;
      if (wanted || found.length < count) return wanted ? positionOf(wanted) : 0;
    }
  }

  /** Looks back a short way from the server's end, for one of our events or until it has come to `searchedTo`. */
  private async recentPositions(searchedTo: number): Promise<{ end: number; ours?: number; isComplete: boolean }> {
    const { options, url } = this.connection;
    let fromPosition: ReadPosition = END;
    let end: number | undefined;
    for (const maxCount of [1, 8, 64]) {
      const page: AllStreamResolvedEvent[] | undefined = await this.connection.read(({ client }) =>
        client.readAll({ ...options, direction: BACKWARDS, fromPosition, maxCount }),
      );
      const events = (page ?? []).flatMap(({ event }) => event ?? []);
      const [ours, oldest] = [events.find((event) => isOurs(event, url.prefix)), events.at(-1)];
      end ??= events[0] ? positionOf(events[0]) : 0;
      if (ours || !oldest || positionOf(oldest) <= searchedTo)
        return { end, ours: ours && positionOf(ours), isComplete: true };
      fromPosition = oldest.position;
    }
    return { end: end ?? 0, isComplete: false };
  }

  /** The client's `readAll` takes no filter, but the server does, and the client ships the messages. */
  private readFiltered(once: Try, count: number): StreamingRead<AllStreamResolvedEvent> {
    const { Options } = ReadReq;
    const names = new Options.FilterOptions.Expression().setPrefixList([this.connection.url.prefix]);
    const options = new Options()
      .setAll(new Options.AllOptions().setEnd(new Empty()))
      .setReadDirection(Options.ReadDirection.BACKWARDS)
      .setCount(`${count}`)
      .setFilter(new Options.FilterOptions().setStreamIdentifier(names).setMax(WINDOW))
      .setUuidOption(new Options.UUIDOption().setString(new Empty()));
    const client = once.client as unknown as Internals;
    const callArguments = client.callArguments(this.connection.options, { deadline: Infinity });
    once.isPatient = true;
    const call = async (): Promise<ReturnType<StreamsClient['read']>> =>
      (await client.getGRPCClient(StreamsClient, 'search')).read(new ReadReq().setOptions(options), ...callArguments);
    return new ReadStream<AllStreamResolvedEvent>(call, convertGrpcEvent, {});
  }
}
