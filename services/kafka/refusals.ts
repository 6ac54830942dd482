import type { Incoming } from '../../infra/kafka/group-consumer';
import type { Outgoing } from '../../infra/kafka/sender';
import { maskPins } from '../../domain/commands/validation-messages';
import type { Result, Submission } from '../core/ledger/job';

const MAX_VALUE_CHARACTERS = 16_384;
const MAX_KEY_CHARACTERS = 256;

/** What the refused topic is told about one message. All that the producer wrote has its PINs masked. */
export function refusalOf(incoming: Incoming, submission: Submission, result: Result): Outgoing {
  const { topic, partition, message } = incoming;
  const key = message.key && maskPins(message.key.toString()).slice(0, MAX_KEY_CHARACTERS);
  // What was read, rather than what was sent, because base64 or an escape would hide a PIN from the mask.
  const text = maskPins('raw' in submission ? submission.raw : JSON.stringify(submission.input));
  const report = {
    topic,
    partition,
    offset: message.offset,
    id: result.id,
    code: result.code,
    message: result.message,
    key,
    value: message.value && text.slice(0, MAX_VALUE_CHARACTERS),
    truncated: text.length > MAX_VALUE_CHARACTERS || undefined,
  };
  return { key, value: JSON.stringify(report) };
}
