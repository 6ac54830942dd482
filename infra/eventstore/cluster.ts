/**
 * Which node leads, and a client for it. The client's own discovery asks one node at a time, waits seconds for one that is
 * frozen, and never looks again while a call hangs.
 */
import { EventEmitter, once } from 'node:events';
import { type EndPoint, EventStoreDBClient } from '@eventstore/db-client';
import { GossipClient } from '@eventstore/db-client/generated/gossip_grpc_pb';
import { MemberInfo } from '@eventstore/db-client/generated/gossip_pb';
import { Empty } from '@eventstore/db-client/generated/shared_pb';
import { Channel, type ChannelCredentials, Metadata } from '@grpc/grpc-js';
import { channelCredentials } from './tls';
import type { EventStoreUrl } from './url';

const ASK_EVERY_MS = 200;

/** Channels that share connections also share their growing pauses before the next attempt to connect. */
const OWN_CONNECTION = { 'grpc.use_local_subchannel_pool': 1 };

export interface Leader {
  address: string;
  client: EventStoreDBClient;
  channel: Channel;
}

/** Protected members of the client, whose version 6.2.1 is its last. */
interface Internals {
  getChannel(): Promise<Channel>;
  supports(): Promise<boolean>;
  handleError(): Promise<void>;
}

export class Cluster {
  leader: Leader | undefined;
  /** Why the last node that was asked named no leader. */
  private problem = 'no node answers';
  private readonly credentials: ChannelCredentials;
  /** Empty for a URL with one host, which may be the only way to a node that knows itself by another name. */
  private readonly members: Set<string>;
  private readonly asking = new Map<string, { cancel(): void }>();
  private askedAt = -Infinity;
  private readonly news = new EventEmitter().setMaxListeners(0);

  constructor(private readonly url: EventStoreUrl) {
    this.credentials = channelCredentials(url);
    this.members = new Set(url.hosts.length > 1 || url.options.dnsDiscover ? url.hosts : []);
  }

  /** Rejects if no leader is named within a moment. */
  async find(): Promise<Leader> {
    if (!this.leader && this.members.size === 0) this.follow(this.url.hosts[0]);
    if (!this.leader) {
      this.ask();
      await once(this.news, 'leader', { signal: AbortSignal.timeout(ASK_EVERY_MS) }).catch(() => {});
    }
    if (!this.leader) throw new Error(this.problem);
    return this.leader;
  }

  /** Asks all nodes at once who leads, and follows whatever they answer. */
  ask(): void {
    if (performance.now() - this.askedAt < ASK_EVERY_MS) return;
    this.askedAt = performance.now();
    for (const address of this.members) if (!this.asking.has(address)) this.askNode(address);
  }

  /** Call it when a call to the leader has failed. A follower says who leads instead. */
  doubt(failed: Leader, named?: EndPoint): void {
    if (this.leader !== failed) return;
    this.follow(named && `${named.address}:${named.port}`);
  }

  close(): void {
    this.members.clear();
    for (const call of this.asking.values()) call.cancel();
    this.follow(undefined);
  }

  private askNode(address: string): void {
    const gossip = new GossipClient(address, this.credentials, OWN_CONNECTION);
    const deadline = Date.now() + (this.url.options.gossipTimeout ?? 5) * 1000;
    const call = gossip.read(new Empty(), new Metadata(), { deadline }, (error, info) => {
      gossip.close();
      this.asking.delete(address);
      this.problem = error ? `${address}: ${error.details}` : 'the cluster has no leader';
      if (error || this.members.size === 0) return;
      for (const member of info.getMembersList()) {
        const at = member.getHttpEndPoint();
        if (!at || !member.getIsAlive()) continue;
        const named = `${at.getAddress()}:${at.getPort()}`;
        // One DNS name stands for all the nodes, and may lead to the very one that has failed.
        if (this.url.options.dnsDiscover) this.members.add(named);
        if (member.getState() === MemberInfo.VNodeState.LEADER && named !== this.leader?.address) this.follow(named);
      }
    });
    this.asking.set(address, call);
  }

  /** Calls that are under way on the old channel end by themselves. */
  private follow(address: string | undefined): void {
    const old = this.leader;
    // An append that starts on a closed channel throws out of reach, and one may be about to start in this turn.
    if (old) setImmediate(() => old.channel.close());
    this.leader = address === undefined ? undefined : this.connect(address);
    if (this.leader) this.news.emit('leader');
  }

  private connect(address: string): Leader {
    const { keepAliveInterval = 10_000, keepAliveTimeout = 10_000, connectionName } = this.url.options;
    const channel = new Channel(address, this.credentials, {
      ...OWN_CONNECTION,
      'grpc.keepalive_time_ms': keepAliveTimeout < 0 ? -1 : keepAliveInterval,
      'grpc.keepalive_timeout_ms': keepAliveTimeout,
      // The server's largest event is just under 16 MiB.
      'grpc.max_receive_message_length': 17 * 1_048_576,
    });
    const client = new EventStoreDBClient({ endpoint: address, connectionName }, { insecure: !this.url.tls });
    const internals: Internals = {
      getChannel: async () => channel,
      // Keeps appends off BatchAppend, which has no deadline and shares its failures across the process.
      supports: async () => false,
      handleError: async () => {},
    };
    return { address, client: Object.assign(client, internals), channel };
  }
}
