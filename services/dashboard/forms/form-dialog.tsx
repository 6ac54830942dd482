import { type ReactNode, type SyntheticEvent, useRef, useState } from 'react';
import { Problem } from '../api/client';
import { refresh } from '../api/queries';
import { Dialog } from '../ui/dialog';
import { Notice } from '../ui/notice';

/** What was typed, by each field's name. An empty field is absent. */
export type Values = Record<string, string | undefined>;

export interface FormProps {
  title: string;
  about?: ReactNode;
  /** The label of the button that sends it. */
  action: string;
  onClose(): void;
  children?: ReactNode;
}

/** `randomUUID` is missing from pages served over plain HTTP. */
const newId = (): string =>
  `ui-${[...crypto.getRandomValues(new Uint32Array(3))].map((part) => part.toString(36)).join('')}`;

/**
 * `send` resolves with what to tell the user. It gets the same id for as long as the form is open: a refusal does not
 * use an id up, and whatever is sent again after a lost answer is a duplicate.
 */
export function FormDialog({
  title,
  about,
  action,
  onClose,
  send,
  children,
}: FormProps & { send(values: Values, id: string): Promise<ReactNode> }): ReactNode {
  const [id] = useState(newId);
  const isSending = useRef(false);
  const [state, setState] = useState<{ isBusy?: boolean; error?: Error; done?: ReactNode }>({});

  const submit = async (event: SyntheticEvent<HTMLFormElement>): Promise<void> => {
    event.preventDefault();
    if (isSending.current) return;
    isSending.current = true;
    const typed = [...new FormData(event.currentTarget)].map(([name, value]) => [
      name,
      String(value).trim() || undefined,
    ]);
    setState({ isBusy: true });
    try {
      setState({ done: await send(Object.fromEntries(typed) as Values, id) });
      void refresh();
    } catch (error) {
      isSending.current = false;
      setState({ error: error as Error });
    }
  };

  const { isBusy, error, done } = state;
  const isRefused = error instanceof Problem && error.status < 500;
  return (
    <Dialog title={title} onClose={onClose}>
      {done ? (
        <>
          <Notice tone="good">{done}</Notice>
          {/* On the left, where the second half of a double click on the form's button cannot reach it. */}
          <div className="row">
            <button className="button" autoFocus onClick={onClose}>
              Done
            </button>
          </div>
        </>
      ) : (
        <form className="stack" onSubmit={submit}>
          {about && <p className="muted">{about}</p>}
          {children}
          {error && (
            <Notice tone="bad">
              <strong>{isRefused ? 'Refused.' : 'Not confirmed.'}</strong> {error.message}{' '}
              {isRefused ? <code>({error.code})</code> : 'It is safe to send this again: it will count once.'}
            </Notice>
          )}
          <div className="buttons">
            <button className="button" type="button" onClick={onClose}>
              Cancel
            </button>
            <button className="button primary" aria-disabled={isBusy}>
              {isBusy ? 'Sending…' : action}
            </button>
          </div>
        </form>
      )}
    </Dialog>
  );
}
