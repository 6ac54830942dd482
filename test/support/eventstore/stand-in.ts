/**
 * A STAND-IN for an EventStoreDB cluster: in memory, on loopback, speaking the server's gRPC to the real client.
 * It knows Append, Read and gossip, follows the server's documented behaviour, and fails when told to.
 */
import { once } from 'node:events';
import { promisify } from 'node:util';
import { GossipService } from '@eventstore/db-client/generated/gossip_grpc_pb';
import { StreamsService } from '@eventstore/db-client/generated/streams_grpc_pb';
import type { AppendReq, AppendResp, ReadReq, ReadResp } from '@eventstore/db-client/generated/streams_pb';
import * as grpc from '@grpc/grpc-js';
import { read, refuseTombstoned, subscribe } from './reads';
import { Storage } from './storage';
import * as wire from './wire';

/** How a call fails: with a gRPC status, by never answering, or (a subscription) by ending as if all were well. */
export type Failure = 'ABORTED' | 'UNAVAILABLE' | 'UNKNOWN' | 'CANCELLED' | 'UNAUTHENTICATED' | 'hang' | 'end';

export interface Fault {
  fail: Failure;
  /** What the call does first: 1 for an append that is written; for a read, the number of events sent. */
  after?: number;
  /** Runs as the call fails. */
  meanwhile?: () => void;
}

type Kind = 'append' | 'read' | 'subscribe';

interface Node {
  port: number;
  server?: grpc.Server;
}

export class StandIn {
  readonly storage = new Storage();
  /** Each call takes the first fault of its kind. */
  readonly faults: Record<Kind, (Fault | undefined)[]> = { append: [], read: [], subscribe: [] };
  readonly calls: Record<Kind, number> = { append: 0, read: 0, subscribe: 0 };
  openSubscriptions = 0;
  mostAppendsAtOnce = 0;
  private appendsNow = 0;
  private readonly nodes: Node[] = [];
  private leader = 0;
  /** Followers have the log as it was at the last election, and no more. */
  private replicated = 1;

  static async start(nodes = 1) {
    const standIn = new StandIn();
    for (let n = 0; n < nodes; n++) {
      standIn.nodes.push({ port: 0 });
      await standIn.startNode(n);
    }
    return standIn;
  }

  get url() {
    return `esdb://${this.nodes.map(({ port }) => `127.0.0.1:${port}`).join()}?tls=false`;
  }

  elect(node: number) {
    this.leader = node;
    this.replicated = this.storage.all.length;
  }

  async startNode(index: number) {
    const node = this.nodes[index]!;
    const server = new grpc.Server({ 'grpc.max_receive_message_length': -1 });
    server.addService(StreamsService, {
      append: (call: any, reply: any) => this.append(index, call, reply),
      read: (call: any) => this.read(index, call),
    });
    server.addService(GossipService, { read: (_: unknown, reply: any) => reply(null, this.gossip()) });
    const credentials = grpc.ServerCredentials.createInsecure();
    node.port = await promisify(server.bindAsync.bind(server))(`127.0.0.1:${node.port}`, credentials);
    node.server = server;
  }

  stopNode(index: number) {
    this.nodes[index]!.server?.forceShutdown();
    this.nodes[index]!.server = undefined;
  }

  close() {
    this.nodes.forEach((_, index) => this.stopNode(index));
  }

  private gossip() {
    return wire.cluster(
      this.nodes.map(({ port, server }, n) => ({ port, isAlive: !!server, isLeader: n === this.leader })),
    );
  }

  private admit(node: number, kind: Kind, metadata: grpc.Metadata) {
    if (node !== this.leader && metadata.get('requires-leader')[0] === 'true') {
      throw wire.failure(grpc.status.NOT_FOUND, 'Leader info available', {
        exception: 'not-leader',
        'leader-endpoint-host': '127.0.0.1',
        'leader-endpoint-port': `${this.nodes[this.leader]!.port}`,
      });
    }
    this.calls[kind]++;
    return this.faults[kind].shift();
  }

  private append(node: number, call: grpc.ServerReadableStream<AppendReq, AppendResp>, reply: grpc.sendUnaryData<any>) {
    const requests: AppendReq[] = [];
    this.mostAppendsAtOnce = Math.max(this.mostAppendsAtOnce, ++this.appendsNow);
    call.on('data', (request) => requests.push(request));
    call.on('end', () => {
      this.appendsNow--;
      if (call.cancelled) return;
      try {
        const fault = this.admit(node, 'append', call.metadata);
        if (!fault) return reply(null, this.write(requests));
        if (fault.after) this.write(requests);
        strike(fault);
      } catch (error) {
        reply(error as grpc.StatusObject);
      }
    });
  }

  private write([header, ...messages]: AppendReq[]) {
    const { storage } = this;
    const options = header!.getOptions()!;
    const name = wire.nameOf(options.getStreamIdentifier());
    const events = messages.map(wire.proposed);
    if (storage.isTooLarge(events)) {
      throw wire.failure(grpc.status.INVALID_ARGUMENT, 'Maximum Append Size exceeded', {
        exception: 'maximum-append-size-exceeded',
        'maximum-append-size': `${storage.maxAppendSize}`,
      });
    }
    refuseTombstoned(storage, name);
    if (!options.hasNoStream() && !options.hasRevision()) throw wire.failure(grpc.status.UNIMPLEMENTED, 'any revision');
    const result = storage.append(name, options.hasNoStream() ? -1 : Number(options.getRevision()), events);
    return result === 'conflict' ? wire.wrongVersion(storage.stream(name).length - 1) : wire.appended(result);
  }

  private async read(node: number, call: grpc.ServerWritableStream<ReadReq, ReadResp>) {
    const options = call.request.getOptions()!;
    const subscription = options.hasSubscription();
    const cancel = new AbortController();
    call.once('cancelled', () => cancel.abort());
    if (subscription) {
      this.openSubscriptions++;
      call.once('cancelled', () => this.openSubscriptions--);
    }
    try {
      const fault = this.admit(node, subscription ? 'subscribe' : 'read', call.metadata);
      const messages = subscription
        ? subscribe(this.storage, options, cancel.signal)
        : read(this.storage, options, node === this.leader ? this.storage.all.length : this.replicated);
      let sent = 0;
      for await (const message of messages) {
        if (fault && message.hasEvent() && sent++ === (fault.after ?? 0)) break;
        if (!call.write(message)) await once(call, 'drain', { signal: cancel.signal });
      }
      if (fault) strike(fault);
      if (fault?.fail !== 'hang') call.end();
    } catch (error) {
      if (!call.cancelled) call.emit('error', error);
    }
  }
}

function strike({ fail, meanwhile }: Fault) {
  meanwhile?.();
  if (fail !== 'hang' && fail !== 'end') throw wire.failure(grpc.status[fail], `injected ${fail}`);
}
