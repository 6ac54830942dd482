import { type ReactNode, useState } from 'react';
import { path } from '../../api/client';
import { useGet } from '../../api/queries';
import type { Account, Explanation as Explained, List } from '../../api/types';
import { timeText } from '../../format/dates';
import { useForms } from '../../shell/me';
import { useAddress } from '../../ui/address';
import { Dialog } from '../../ui/dialog';
import { Facts } from '../../ui/facts';
import { Notice } from '../../ui/notice';
import { Loaded } from '../../ui/states';
import { usePlanName } from '../names';
import { CorrectionDialog, type Mistake, correctionsOf } from './corrections';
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
  onClose: () => void;
}): ReactNode {
  const query = useGet<List<Explained>>(path`/accounts/${account.account}/explanations`, { revision });
  const found = query.data?.items[0];
  return (
    <Dialog title={found?.heading ?? 'Explanation'} onClose={onClose} broad>
      <Loaded query={query}>
        {() =>
          found && (
            <>
              <Reasons explained={found} />
              <Corrections account={account} explained={found} />
            </>
          )
        }
      </Loaded>
    </Dialog>
  );
}

function Reasons({ explained }: { explained: Explained }): ReactNode {
  const { kind, id, at, sentBy, recordedAt, plan, sentences, decisions } = explained;
  const planName = usePlanName();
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
    </>
  );
}

function Corrections({ account, explained }: { account: Account; explained: Explained }): ReactNode {
  const { command, at, heading, plan, withdrawn } = explained;
  const [forms, isNow] = [useForms(), isPresent(useWhen())];
  // The entry is kept as it was when the button was pressed, since the correction itself changes it.
  const [open, setOpen] = useState<{ mistake: Mistake; chosen: string }>();
  const mistake = command && !withdrawn && isNow && { command, at, title: heading, plan: plan?.plan };
  return (
    <>
      <div className="row actions">
        {mistake &&
          correctionsOf(forms, account.account, mistake).map(({ title }) => (
            <button key={title} className="button" onClick={() => setOpen({ mistake, chosen: title })}>
              {title}
            </button>
          ))}
      </div>
      {open && <CorrectionDialog account={account} {...open} onClose={() => setOpen(undefined)} />}
    </>
  );
}
