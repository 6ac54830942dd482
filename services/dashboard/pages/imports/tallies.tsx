import type { ReactNode } from 'react';
import { countText } from '../../format/figures';
import { Amounts } from '../../ui/money';
import { Tile } from '../../ui/tile';
import type { ImportRecord } from './types';

type Tallies = Required<Pick<ImportRecord, 'read' | 'accepted' | 'duplicate' | 'refused'>>;

export function Totals({ amounts = {} }: { amounts?: Record<string, string> }): ReactNode {
  return <Amounts amounts={Object.entries(amounts).map(([unit, amount]) => ({ unit, amount }))} />;
}

export function TallyTiles({
  tallies,
  file,
  isUsage,
  dryRun,
}: {
  tallies: Tallies;
  file: string;
  isUsage: boolean;
  dryRun?: boolean;
}): ReactNode {
  const { read, accepted, duplicate, refused } = tallies;
  return (
    <div className="tiles">
      <Tile label="Rows read" value={countText(read.rows)} note={file} />
      <Tile
        label={dryRun ? 'Would be accepted' : 'Accepted'}
        value={countText(accepted.rows)}
        note={<Totals amounts={accepted.amounts} />}
      />
      <Tile label="Duplicates" value={countText(duplicate.rows)} note="Recorded before" />
      <Tile
        label={dryRun ? 'Would be refused' : 'Refused'}
        value={countText(refused.rows)}
        tone={refused.rows > 0 && 'warn'}
        note={isUsage && 'Refused usage is kept in suspense'}
      />
    </div>
  );
}
