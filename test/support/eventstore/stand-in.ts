/**
 * A STAND-IN for an EventStoreDB cluster: in memory, on loopback, speaking the server's gRPC to the real client.
 * It appends, reads, deletes and scavenges as a server of version 23.10 was seen to, and fails when told to.
 * It has no BatchAppend, no users and no rights.
 */
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { GossipService } from '@eventstore/db-client/generated/gossip_grpc_pb';
import { OperationsService } from '@eventstore/db-client/generated/operations_grpc_pb';
import { ScavengeResp } from '@eventstore/db-client/generated/operations_pb';
import { ServerFeaturesService } from '@eventstore/db-client/generated/serverfeatures_grpc_pb';
import { StreamsService } from '@eventstore/db-client/generated/streams_grpc_pb';
import {
  type AppendReq,
  type AppendResp,
  DeleteResp,
  type ReadReq,
  type ReadResp,
  TombstoneResp,
} from '@eventstore/db-client/generated/streams_pb';
import * as grpc from '@grpc/grpc-js';
import type { Certificate } from './certificates';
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
  /** It takes calls and never answers them. */
  isFrozen?: boolean;
}

export class StandIn {
  readonly storage = new Storage();
  /** Each call takes the first fault of its kind. */
  readonly faults: Record<Kind, (Fault | undefined)[]> = { append: [], read: [], subscribe: [] };
  readonly calls: Record<Kind, number> = { append: 0, read: 0, subscribe: 0 };
  /** With this, a client that would use BatchAppend tries to, and fails. */
  advertisesBatchAppend = false;
  /** How long a filtered read of `$all` stays silent, and how many there have been. */
  readonly searches = { ms: 0, count: 0 };
  /** That of the last call. */
  authorization: string | undefined;
  openSubscriptions = 0;
  mostAppendsAtOnce = 0;
  private appendsNow = 0;
  private readonly nodes: Node[] = [];
  private leader: number | undefined = 0;
  /** Followers have the log as it was at the last election, and no more. */
  private replicated = 1;

  private constructor(private readonly certificate?: Certificate) {}

  /** With a certificate, its nodes speak TLS. */
  static async start(nodes = 1, certificate?: Certificate) {
    const standIn = new StandIn(certificate);
    for (let n = 0; n < nodes; n++) {
      standIn.nodes.push({ port: 0 });
      await standIn.startNode(n);
    }
    return standIn;
  }

  get url() {
    const option = this.certificate ? `tlsCAFile=${encodeURIComponent(this.certificate.caFile)}` : 'tls=false';
    return `esdb://${this.hosts.join()}?${option}`;
  }

  get hosts() {
    return this.nodes.map(({ port }) => `127.0.0.1:${port}`);
  }

  freeze(index: number) {
    this.nodes[index]!.isFrozen = true;
  }

  /** Without a node, the quorum is lost. */
  elect(node: number | undefined) {
    this.leader = node;
    this.replicated = this.storage.all.length;
  }

  async startNode(index: number) {
    const node = this.nodes[index]!;
    const server = new grpc.Server({ 'grpc.max_receive_message_length': -1 });
    const { storage, certificate } = this;
    const unary = (answer: (request: any) => unknown) => (call: any, reply: any) => {
      if (!node.isFrozen) reply(null, answer(call.request));
    };
    const nameIn = (request: any) => wire.nameOf(request.getOptions().getStreamIdentifier());
    server.addService(StreamsService, {
      append: (call: any, reply: any) => node.isFrozen || this.append(index, call, reply),
      read: (call: any) => node.isFrozen || this.read(index, call),
      delete: unary((request) => (storage.softDelete(nameIn(request)), new DeleteResp())),
      tombstone: unary((request) => (storage.tombstone(nameIn(request)), new TombstoneResp())),
    });
    server.addService(GossipService, { read: unary(() => this.gossip()) });
    server.addService(OperationsService, { startScavenge: unary(() => (storage.scavenge(), new ScavengeResp())) });
    server.addService(ServerFeaturesService, {
      getSupportedMethods: unary(() => wire.features(this.advertisesBatchAppend ? ['batchappend'] : [])),
    });
    const credentials = certificate
      ? grpc.ServerCredentials.createSsl(null, [{ private_key: certificate.key, cert_chain: certificate.chain }])
      : grpc.ServerCredentials.createInsecure();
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
    this.authorization = metadata.get('authorization')[0]?.toString();
    if (this.leader === undefined) throw wire.failure(grpc.status.UNKNOWN, 'No leader info available in response');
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
    if (options.hasStreamExists()) throw wire.failure(grpc.status.UNIMPLEMENTED, 'stream exists');
    const revision = options.hasNoStream() ? -1 : Number(options.getRevision());
    const result = storage.append(name, options.hasAny() ? 'any' : revision, events);
    return result === 'conflict' ? wire.wrongVersion(storage.lastRevision(name)) : wire.appended(result);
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
      if (!subscription && options.hasFilter()) {
        this.searches.count++;
        if (this.searches.ms > 0) await sleep(this.searches.ms);
      }
      const messages = subscription
        ? subscribe(this.storage, options, cancel.signal)
        : read(this.storage, options, node === this.leader ? this.storage.all.length : this.replicated);
      let sent = 0;
      for await (const message of messages) {
        if (this.nodes[node]!.isFrozen) return;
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
