import { type ReactNode, useState } from 'react';
import type { Account } from '../../api/types';
import { timeText } from '../../format/dates';
import { isZero } from '../../format/figures';
import { CommandForm } from '../../forms/command-form';
import { useForm } from '../../shell/me';
import { Card } from '../../ui/card';
import { Money } from '../../ui/money';
import { Table } from '../../ui/table';
import { isPresent, useWhen } from './when';

type Hold = Account['holds'][number];

const nameOf = ({ reservation, part, session }: Hold): string =>
  session ? `Session ${session}` : `${reservation}, part ${part ?? 1}`;

/** The funds that are set aside for usage to come: one hold for each part of a reservation, and for each session. */
export function Holds({ account: { account, holds: all, unit } }: { account: Account }): ReactNode {
  const [form, isNow] = [useForm('release'), isPresent(useWhen())];
  const [releasing, release] = useState<Hold>();
  // A session that draws on no funds holds none, and is in the list of sessions.
  const holds = all.filter(({ session, amount }) => !session || !isZero(amount));
  const holdCell = (hold: Hold): ReactNode => (
    <>
      {nameOf(hold)}
      <span className="sub">
        Until {timeText(hold.expiresAt)}
        {form && isNow && !hold.session && (
          <>
            {' · '}
            <button className="link" aria-label={`Release ${nameOf(hold)}`} onClick={() => release(hold)}>
              Release
            </button>
          </>
        )}
      </span>
    </>
  );
  return (
    <>
      {holds.length > 0 && (
        <Card title="Holds" about="Set aside until used, released or expired.">
          <Table
            label="Holds"
            rows={holds}
            columns={[
              { title: 'For', cell: holdCell },
              { title: 'Held', figure: true, cell: ({ amount }) => <Money amount={amount} unit={unit} /> },
            ]}
          />
        </Card>
      )}
      {form && releasing && (
        <CommandForm
          form={form}
          title={`Release ${nameOf(releasing)}`}
          action="Release"
          done="The hold is released."
          given={{ account, reservation: releasing.reservation, part: releasing.part ?? 1 }}
          omit={['at']}
          onClose={() => release(undefined)}
        />
      )}
    </>
  );
}
