import { Refusal } from '../../../../../domain/refusal';
import { grantOf } from '../../job';
import { lacksSimBytes } from '../meters';
import { type Handler, NEXT_UNIT } from './handler';

export const reserve: Handler<'reserve'> = {
  prepare: (needed, { type }, at) => needed.forCommand(type, at),
  decide(aggregate, request, work, job) {
    if (lacksSimBytes(work, job)) return NEXT_UNIT;
    const hold = aggregate.metering.reserve(request, work.resolveDialled(request.command, request.at));
    return hold instanceof Refusal ? hold : { id: request.command.id, status: 'accepted', ...grantOf(hold) };
  },
};

export const release: Handler<'release'> = { decide: (aggregate, request) => aggregate.release(request) };
