import type { ReactNode } from 'react';
import { path } from '../../api/client';
import { useGet } from '../../api/queries';
import type { Account, Explanation as Explained, List } from '../../api/types';
import { timeText } from '../../format/dates';
import { Opener } from '../../forms/opener';
import { useMe } from '../../shell/me';
import { useAddress } from '../../ui/address';
import { Dialog } from '../../ui/dialog';
import { Facts } from '../../ui/facts';
import { Notice } from '../../ui/notice';
import { Loaded } from '../../ui/states';
import { usePlanName } from '../names';
import { entryWords } from './entry-words';
import { ReversalDialog } from './reversal';
import { isPresent, useWhen } from './when';

/** Why an entry has its figures. The URL names it by a revision of the account's stream. */
export function Explanation({ account }: { account: Account }): ReactNode {
  const [{ explain }, change] = useAddress();
  return explain && <ExplanationDialog account={account} revision={explain} onClose={() => change({ explain: '' })} />;
}

function ExplanationDialog({
  account,
  revision,
  onClose,
}: {
  account: Account;
  revision: string;
  onClose(): void;
}): ReactNode {
  const query = useGet<List<Explained>>(path`/accounts/${account.account}/explanations`, { revision });
  const found = query.data?.items[0];
  const title =
    found &&
    entryWords(
      { at: found.at, command: found.command ?? undefined, rule: found.command ? undefined : found.id },
      found.command?.type ?? '',
    );
  return (
    <Dialog title={title ?? 'Explanation'} onClose={onClose} broad>
      <Loaded query={query}>{() => found && <Reasons explained={found} />}</Loaded>
    </Dialog>
  );
}

function Reasons({ explained }: { explained: Explained }): ReactNode {
  const { account, kind, id, at, sentBy, recordedAt, plan, sentences, decisions, withdrawn } = explained;
  const planName = usePlanName();
  const mayReverse = useMe().commands.includes('reverse-usage') && kind === 'record';
  const isNow = isPresent(useWhen());
  return (
    <>
      {!isNow && <Notice>This is the entry as it stands now, with every correction.</Notice>}
      <ol className="steps working">
        {sentences.map((sentence, index) => (
          <li key={index}>{sentence}</li>
        ))}
      </ol>
      <Facts
        facts={[
          [kind === 'record' ? 'Record' : 'Command', kind !== 'rule' && id],
          ['Happened', `${timeText(at)} UTC`],
          ['Recorded', `${timeText(recordedAt)} UTC`],
          ['Sent by', sentBy],
          ['Tariff', plan && `${planName(plan.plan)}, version ${plan.version}`],
        ]}
      />
      {decisions.length > 1 && (
        <div>
          <h3>How it has changed</h3>
          {decisions.map(({ revision, summary }) => (
            <p key={revision} className="correction">
              {summary}
            </p>
          ))}
        </div>
      )}
      {mayReverse && (
        <div className="row">
          <Opener label="Reverse this record" hidden={withdrawn || !isNow}>
            {(close) => <ReversalDialog account={account} usage={id} onClose={close} />}
          </Opener>
        </div>
      )}
    </>
  );
}
