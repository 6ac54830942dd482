import type { ReactNode } from 'react';
import type { Choice } from './fields';

interface Props {
  label: string;
  choices: readonly Choice[];
  value: string;
  onChange: (value: string) => void;
}

export function Segments({ label, choices, value, onChange }: Props): ReactNode {
  return (
    <div className="segments" role="group" aria-label={label}>
      {choices.map(([choice, title]) => (
        <button key={choice} aria-pressed={choice === value} onClick={() => onChange(choice)}>
          {title}
        </button>
      ))}
    </div>
  );
}
