import type { ReactNode } from 'react';
import type { Tone } from './badge';

export function Notice({ tone, children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return (
    <div className={`notice ${tone ?? ''}`} role={tone === 'bad' ? 'alert' : 'status'}>
      {children}
    </div>
  );
}
