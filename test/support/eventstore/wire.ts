/** The stand-in's messages, made with the classes that the client ships. */
import { randomUUID } from 'node:crypto';
import { ClusterInfo, EndPoint, MemberInfo } from '@eventstore/db-client/generated/gossip_pb';
import { SupportedMethod, SupportedMethods } from '@eventstore/db-client/generated/serverfeatures_pb';
import { Empty, StreamIdentifier, UUID } from '@eventstore/db-client/generated/shared_pb';
import { AppendResp, ReadResp, type AppendReq } from '@eventstore/db-client/generated/streams_pb';
import { Metadata, type status } from '@grpc/grpc-js';
import { DELETED, type Proposed, type Recorded, type Written } from './storage';

export const nameOf = (identifier?: StreamIdentifier) => Buffer.from(identifier!.getStreamName_asU8()).toString();
const identifierOf = (name: string) => new StreamIdentifier().setStreamName(new Uint8Array(Buffer.from(name)));

export function failure(code: status, details: string, trailers: Record<string, string> = {}) {
  const metadata = new Metadata();
  for (const [key, value] of Object.entries(trailers)) metadata.set(key, value);
  return { code, details, metadata };
}

export function proposed(request: AppendReq): Proposed {
  const message = request.getProposedMessage()!;
  return {
    id: message.getId()!.getString(),
    type: message.getMetadataMap().get('type')!,
    contentType: message.getMetadataMap().get('content-type')!,
    data: message.getData_asU8(),
    metadata: message.getCustomMetadata_asU8(),
  };
}

export function appended({ revision, position }: Written) {
  const success = new AppendResp.Success().setCurrentRevision(`${revision}`);
  if (position === undefined) success.setNoPosition(new Empty());
  else
    success.setPosition(new AppendResp.Position().setCommitPosition(`${position}`).setPreparePosition(`${position}`));
  return new AppendResp().setSuccess(success);
}

export function wrongVersion(current: number) {
  const wrong = new AppendResp.WrongExpectedVersion();
  if (current < 0) wrong.setCurrentNoStream(new Empty());
  else wrong.setCurrentRevision(`${current}`);
  return new AppendResp().setWrongExpectedVersion(wrong);
}

export function event({ id, stream, revision, position, type, contentType, data, metadata }: Recorded) {
  const recorded = new ReadResp.ReadEvent.RecordedEvent()
    .setId(new UUID().setString(id))
    .setStreamIdentifier(identifierOf(stream))
    .setStreamRevision(revision === DELETED ? `${2n ** 63n - 1n}` : `${revision}`)
    .setCommitPosition(`${position}`)
    .setPreparePosition(`${position}`)
    .setCustomMetadata(new Uint8Array(metadata))
    .setData(new Uint8Array(data));
  recorded.getMetadataMap().set('type', type).set('content-type', contentType).set('created', `${Date.now()}0000`);
  return new ReadResp().setEvent(new ReadResp.ReadEvent().setEvent(recorded).setCommitPosition(`${position}`));
}

export const notFound = (name: string) =>
  new ReadResp().setStreamNotFound(new ReadResp.StreamNotFound().setStreamIdentifier(identifierOf(name)));

export const confirmation = () =>
  new ReadResp().setConfirmation(new ReadResp.SubscriptionConfirmation().setSubscriptionId(randomUUID()));

export const caughtUp = () => new ReadResp().setCaughtUp(new ReadResp.CaughtUp());

export const checkpoint = (position: number) =>
  new ReadResp().setCheckpoint(
    new ReadResp.Checkpoint().setCommitPosition(`${position}`).setPreparePosition(`${position}`),
  );

export function cluster(nodes: { port: number; isAlive: boolean; isLeader: boolean }[]) {
  const { LEADER, FOLLOWER } = MemberInfo.VNodeState;
  const members = nodes.map(({ port, isAlive, isLeader }) =>
    new MemberInfo()
      .setIsAlive(isAlive)
      .setState(isLeader ? LEADER : FOLLOWER)
      .setHttpEndPoint(new EndPoint().setAddress('127.0.0.1').setPort(port)),
  );
  return new ClusterInfo().setMembersList(members);
}

export function features(methods: string[]) {
  const service = 'event_store.client.streams.streams';
  return new SupportedMethods()
    .setEventStoreServerVersion('23.10.0')
    .setMethodsList(methods.map((name) => new SupportedMethod().setServiceName(service).setMethodName(name)));
}
