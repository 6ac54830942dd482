import type { ReactNode } from 'react';

const PATHS = {
  today: 'M3 12h4l3-8 4 16 3-8h4',
  accounts: 'M7 3h7l5 5v11a2 2 0 0 1-2 2H7a2 2 0 0 1-2-2V5a2 2 0 0 1 2-2zM9 12h6v5H9z',
  distributors: 'M3 21h18M5 21V4h9v17M14 10h5v11M8.500 8h2M8.500 12h2M8.500 16h2',
  suspense: 'M3 13l3-8h12l3 8v6H3zM3 13h5l1.500 3h5l1.500-3h5',
  audit: 'M12 3l8 3v6c0 4.500-3.500 7.500-8 9-4.500-1.500-8-4.500-8-9V6zM9 12l2 2 4-4',
  plans: 'M3 4h8l10 10-7 7L3 11zM7.500 8.500h.01',
  commands: 'M4 5h16v14H4zM8 10l3 2-3 2M13 15h3',
  bell: 'M6 17v-6a6 6 0 0 1 12 0v6l2 1H4zM10 21h4',
  sessions: 'M12 12v8M8.500 15.500a5 5 0 1 1 7 0M5.500 18.500a9 9 0 1 1 13 0',
  calendar: 'M4 6h16v14H4zM4 10h16M8 4v4M16 4v4',
  theme: 'M20 14.500A8.500 8.500 0 0 1 9.500 4 8.500 8.500 0 1 0 20 14.500z',
  leave: 'M10 4H5v16h5M15 8l4 4-4 4M19 12H9',
  download: 'M12 4v11M7 11l5 5 5-5M5 20h14',
  upload: 'M12 16V5M7 9l5-5 5 5M5 20h14',
  close: 'M6 6l12 12M18 6L6 18',
  next: 'M9 6l6 6-6 6',
  alert: 'M12 4l9 16H3zM12 10v4M12 17h.01',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name, size = 18 }: { name: IconName; size?: number }): ReactNode {
  return (
    <svg className="icon" width={size} height={size} viewBox="0 0 24 24" aria-hidden>
      <path d={PATHS[name]} />
    </svg>
  );
}
