import { z } from 'zod';
import { formSchema, formsFor } from '../../../domain/commands/forms';
import { Refusal } from '../../../domain/refusal';
import type { Answer } from '../../core/access/command-queue';
import { screenByRole, screenForDistributor } from '../../core/access/roles';
import { previewFor } from '../../core/access/sight';
import { holdsPins } from '../../core/ledger/batch';
import { type Submission, idOf, refused } from '../../core/ledger/job';
import { readCommands } from '../command-body';
import { Problem } from '../problems';
import type { Preview } from '../responses';
import { type Call, EVERYONE, route } from '../route';
import { commandsAnswer, commandsBody } from '../schemas/commands';
import { list } from '../schemas/common';
import { flag } from '../schemas/query';

/** The answers to what the caller may not send, each in its command's place. */
async function screen({ caller, readModels }: Call, submissions: Submission[]): Promise<(Answer | undefined)[]> {
  const refusals =
    caller.role === 'distributor'
      ? await screenForDistributor(caller, submissions, readModels.ledger)
      : screenByRole(caller, submissions);
  return submissions.map((submission, index) => {
    submission.sender = caller.sender;
    const refusal = refusals[index];
    return refusal && refused(idOf(submission), refusal);
  });
}

async function send(call: Call, submissions: Submission[]): Promise<Answer[]> {
  const { caller, ledger, queue, metrics } = call;
  const decided = await screen(call, submissions);
  // A missing PIN key fails a whole commit, so it is found out here, where it fails only this request.
  if (submissions.some((submission, index) => !decided[index] && holdsPins(submission))) await ledger.checkPinKey();
  const answers = await queue.submit(caller.key, submissions, decided);
  metrics.count(answers);
  return answers;
}

function only([answer]: Answer[], more?: { dryRun: true }): Answer {
  if (answer && answer.status !== 'refused') return answer;
  throw Problem.of(new Refusal(answer?.code ?? 'invalid-command', answer?.message ?? ''), { ...answer, ...more });
}

export const commandRoutes = [
  route('GET /v1/commands', {
    roles: EVERYONE,
    summary: 'Every command, whether this key may send it, and the fields of its form',
    response: list(formSchema),
    handle: async ({ caller }) => ({ items: formsFor(caller.role), next: null }),
  }),

  route('POST /v1/commands', {
    roles: ['operator', 'producer', 'distributor'],
    summary: 'Send a command, or an array of them',
    description:
      'Answered once it is on disk. One command that is refused gives a problem with its `code`; an array gives 200 and ' +
      'a result for each, in order. After a lost answer or a 5xx, send the same again: nothing counts twice.\n\n' +
      "A dry run adds `preview` to one command's result, and answers an array with `results` and `preview`.",
    takes: 'text',
    query: z.strictObject({
      dryRun: flag.describe(
        'Record nothing, and give the figures before and after. It may also be a field of the body',
      ),
    }),
    body: commandsBody,
    response: commandsAnswer,
    async handle(call) {
      const { caller, queue, query, request } = call;
      const { submissions, isSingle, dryRun } = await readCommands((request.body as string | undefined) ?? '');
      if (!dryRun && !query.dryRun) {
        const answers = await send(call, submissions);
        return isSingle ? only(answers) : answers;
      }
      const { answer, preview } = await queue.preview(caller.key, submissions, await screen(call, submissions));
      const shown = { dryRun: true as const, preview: previewFor(caller, preview) as Preview };
      return isSingle ? { ...only(answer, { dryRun: true }), ...shown } : { results: answer, ...shown };
    },
  }),
];
