/** The moment at which an account is looked at. */
import type { ReactNode } from 'react';
import { dayText } from '../../format/dates';
import { useAddress } from '../../ui/address';
import { InputFilter } from '../../ui/filters';
import { Notice } from '../../ui/notice';

export type When = { asOf?: string; knownAt?: string };

export function useWhen(): When {
  const [{ asOf, knownAt }] = useAddress();
  return { asOf, knownAt };
}

export const isPresent = ({ asOf, knownAt }: When): boolean => !asOf && !knownAt;

export function WhenControls(): ReactNode {
  return (
    <div className="filters when">
      <InputFilter name="asOf" label="As of" type="date" max="9999-12-31" />
      <InputFilter name="knownAt" label="As known at" type="date" max="9999-12-31" />
    </div>
  );
}

export function WhenNotice(): ReactNode {
  const [{ asOf, knownAt }, change] = useAddress();
  if (isPresent({ asOf, knownAt })) return null;
  return (
    <Notice tone="warn">
      This is the account{asOf && ` at the end of ${dayText(asOf)}`}
      {knownAt && `${asOf ? ',' : ''} from only what the ledger had recorded by the end of ${dayText(knownAt)}`}.{' '}
      <button className="link" onClick={() => change({ asOf: '', knownAt: '' })}>
        Back to now
      </button>
    </Notice>
  );
}
