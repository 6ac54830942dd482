import { Refusal } from '../../../../../domain/refusal';
import { grantOf } from '../../job';
import type { Handler } from './handler';

export const reserve: Handler<'reserve'> = {
  repeatsGrant: true,
  prepare: (needed, { type }, at) => needed.forCommand(type, at),
  decide(aggregate, request, work) {
    const hold = aggregate.reserve(request, work.resolveDialled(request.command, request.at));
    return hold instanceof Refusal ? hold : { id: request.command.id, status: 'accepted', ...grantOf(hold) };
  },
};

export const release: Handler<'release'> = { decide: (aggregate, request) => aggregate.release(request) };
