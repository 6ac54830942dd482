import { type ReactNode, useState } from 'react';

export interface ButtonProps {
  label: string;
  primary?: boolean;
  /** Drawn as a link, for a table's row. */
  small?: boolean;
  /** Leaves out the button but keeps an open dialog, whose own command may have just made the button pointless. */
  hidden?: boolean;
}

/** A button and the dialog that it opens, which starts afresh each time. */
export function Opener({
  label,
  primary,
  small,
  hidden,
  children,
}: ButtonProps & { children: (close: () => void) => ReactNode }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      {!hidden && (
        <button className={small ? 'link' : primary ? 'button primary' : 'button'} onClick={() => setOpen(true)}>
          {label}
        </button>
      )}
      {isOpen && children(() => setOpen(false))}
    </>
  );
}
