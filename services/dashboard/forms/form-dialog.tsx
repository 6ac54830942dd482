import { type ReactNode, type SyntheticEvent, useEffect, useRef, useState } from 'react';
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
  onClose: (wasSent: boolean) => void;
  children?: ReactNode;
}

interface Props extends FormProps {
  /** Resolves with what to tell the user. */
  send: (values: Values, id: string) => Promise<ReactNode>;
  /** Resolves with what sending would do. The form is then sent only as it was previewed. */
  preview?: (values: Values, id: string) => Promise<ReactNode>;
  /** What may be done about a refusal, shown beneath it. */
  remedy?: ReactNode;
  broad?: boolean;
  onChange?: (values: Values) => void;
}

interface State {
  isBusy?: boolean;
  error?: Error;
  /** `of` is the values that were previewed, as JSON. */
  previewed?: { of: string; shown: ReactNode };
  done?: ReactNode;
}

/** `randomUUID` is missing from pages served over plain HTTP. */
const newId = (): string =>
  `ui-${[...crypto.getRandomValues(new Uint32Array(3))].map((part) => part.toString(36)).join('')}`;

const valuesOf = (form: HTMLFormElement): Values =>
  Object.fromEntries([...new FormData(form)].map(([name, value]) => [name, (value as string).trim() || undefined]));

/**
 * `send` gets the same id for as long as the form is open: a refusal does not use an id up, and whatever is sent again
 * after a lost answer is a duplicate.
 */
export function FormDialog({
  title,
  about,
  action,
  onClose,
  send,
  preview,
  remedy,
  broad,
  onChange,
  children,
}: Props): ReactNode {
  const [id] = useState(newId);
  const isSending = useRef(false);
  const buttons = useRef<HTMLDivElement>(null);
  const [{ isBusy, error, previewed, done }, setState] = useState<State>({});
  // The answer to a long form would otherwise come below the edge of the screen.
  useEffect(() => {
    if (error ?? previewed) buttons.current?.scrollIntoView({ block: 'nearest' });
  }, [error, previewed]);

  const submit = async (event: SyntheticEvent<HTMLFormElement>): Promise<void> => {
    event.preventDefault();
    if (isSending.current) return;
    isSending.current = true;
    const values = valuesOf(event.currentTarget);
    const of = JSON.stringify(values);
    const confirmed = previewed?.of === of ? previewed : undefined;
    setState({ isBusy: true, previewed: confirmed });
    try {
      if (preview && !confirmed) setState({ previewed: { of, shown: await preview(values, id) } });
      else {
        setState({ done: await send(values, id) });
        void refresh();
      }
    } catch (failure) {
      setState({ error: failure as Error, previewed: isRefusal(failure) ? undefined : confirmed });
    } finally {
      isSending.current = false;
    }
  };
  const change = ({ currentTarget }: SyntheticEvent<HTMLFormElement>): void => {
    setState((state) => ({ ...state, previewed: undefined }));
    onChange?.(valuesOf(currentTarget));
  };

  const close = (): void => onClose(done !== undefined);
  const isPreviewNext = preview !== undefined && !previewed;
  return (
    <Dialog title={title} onClose={close} broad={broad && !done}>
      {done ? (
        <>
          <Notice tone="good">{done}</Notice>
          {/* On the left, where the second half of a double click on the form's button cannot reach it. */}
          <div className="row">
            <button className="button" autoFocus onClick={close}>
              Done
            </button>
          </div>
        </>
      ) : (
        <form className="stack" onSubmit={(event) => void submit(event)} onChange={change}>
          {about && <p className="muted">{about}</p>}
          {children}
          {error && <Failed error={error} wasPreview={isPreviewNext} />}
          {remedy}
          {previewed?.shown}
          <div className="buttons" ref={buttons}>
            <button className="button" type="button" onClick={close}>
              Cancel
            </button>
            {/* The second half of a double click on Preview must not confirm what nobody has read. */}
            <button
              className="button primary"
              aria-disabled={isBusy}
              onClick={(click) => click.detail > 1 && click.preventDefault()}
            >
              {isBusy ? 'Sending…' : isPreviewNext ? 'Preview' : action}
            </button>
          </div>
        </form>
      )}
    </Dialog>
  );
}

const isRefusal = (error: unknown): error is Problem => error instanceof Problem && error.status < 500;

function Failed({ error, wasPreview }: { error: Error; wasPreview: boolean }): ReactNode {
  if (isRefusal(error))
    return (
      <Notice tone="bad">
        <strong>Refused.</strong> {error.message} <code>({error.code})</code>
      </Notice>
    );
  return (
    <Notice tone="bad">
      <strong>{wasPreview ? 'No preview.' : 'Not confirmed.'}</strong> {error.message}{' '}
      {!wasPreview && 'It is safe to send this again: it will count once.'}
    </Notice>
  );
}
