import { z } from 'zod';
import { formSchema, formsFor } from '../../../domain/commands/forms';
import { commandSchemas } from '../../../domain/commands/schemas';
import type { Refusal } from '../../../domain/refusal';
import type { Answer } from '../../core/access/command-queue';
import { screenByRole, screenForDistributor } from '../../core/access/roles';
import { holdsPins } from '../../core/ledger/batch';
import { type Submission, idOf, refused } from '../../core/ledger/job';
import { readCommands } from '../command-body';
import { LIMITS } from '../limits';
import { Problem } from '../problems';
import { type Call, EVERYONE, route } from '../route';
import { list, result } from '../schemas/common';

const command = z
  .union(Object.entries(commandSchemas).map(([title, schema]) => schema.meta({ title })))
  .meta({ id: 'Command' });

const EXAMPLE = {
  id: 'cdr-8812',
  type: 'rate-usage',
  account: 'sim-123',
  service: 'voice',
  destination: 'fixed',
  seconds: 95,
};

async function send({ caller, owners, ledger, queue, metrics }: Call, submissions: Submission[]): Promise<Answer[]> {
  const refusals =
    caller.role === 'distributor'
      ? await screenForDistributor(caller, submissions, owners)
      : screenByRole(caller, submissions);
  // A missing PIN key fails a whole commit, so it is found out here, where it fails only this request.
  if (submissions.some((submission, index) => !refusals[index] && holdsPins(submission))) await ledger.checkPinKey();
  const decided = submissions.map((submission, index) => {
    submission.sender = caller.sender;
    const refusal = refusals[index];
    return refusal && refused(idOf(submission), refusal);
  });
  const answers = await queue.submit(caller.key, submissions, decided);
  metrics.count(answers);
  return answers;
}

export const commandRoutes = [
  route('GET /v1/commands', {
    roles: EVERYONE,
    summary: 'The commands that this key may send, each with the fields of its form',
    response: list(formSchema),
    handle: async ({ caller }) => ({ items: formsFor(caller.role), next: null }),
  }),

  route('POST /v1/commands', {
    roles: ['operator', 'producer', 'distributor'],
    summary: 'Send a command, or an array of them',
    description:
      'Answered once it is on disk. One command that is refused gives a problem with its `code`; an array gives 200 and ' +
      'a result for each, in order. After a lost answer or a 5xx, send the same again: nothing counts twice.',
    takes: 'text',
    body: z.union([command, z.array(command).max(LIMITS.commandsPerRequest)]).meta({ examples: [EXAMPLE] }),
    response: z.union([result, z.array(result)]),
    async handle(call) {
      const read = readCommands((call.request.body as string | undefined) ?? '');
      if (Array.isArray(read)) return send(call, read);
      const [answer] = (await send(call, [read])) as [Answer];
      if (answer.status === 'refused') throw Problem.of(answer as Refusal, { ...answer });
      return answer;
    },
  }),
];
