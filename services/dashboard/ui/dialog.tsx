import { type ReactNode, useId, useLayoutEffect, useRef } from 'react';
import { Icon } from './icon';

interface Props {
  title: string;
  broad?: boolean;
  onClose: () => void;
  children: ReactNode;
}

/** Open for as long as it is mounted. The browser keeps the focus inside it, and gives it back on closing. */
export function Dialog({ title, broad, onClose, children }: Props): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const heading = useId();
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    return () => element?.close();
  }, []);
  return (
    <dialog
      ref={dialog}
      className={broad ? 'broad' : undefined}
      aria-labelledby={heading}
      onCancel={({ target }) => target === dialog.current && onClose()}
    >
      <div className="stack">
        <h2 id={heading}>{title}</h2>
        {children}
      </div>
      <button className="button quiet close" aria-label="Close" onClick={onClose}>
        <Icon name="close" />
      </button>
    </dialog>
  );
}
