import { useMutation } from '@tanstack/react-query';
import type { ReactNode, SyntheticEvent } from 'react';
import { Problem, request } from '../api/client';
import { setToken } from '../api/token';
import { Card } from '../ui/card';
import { Input } from '../ui/fields';
import { Notice } from '../ui/notice';
import { Brand } from './brand';

const UNKNOWN_KEY = 'The ledger does not know this key. It may be mistyped, or have been revoked.';

export function SignIn({ problem }: { problem?: string }): ReactNode {
  const { mutate, error, isPending } = useMutation({
    mutationFn: (token: string) => request('/me', {}, {}, token).then(() => setToken(token)),
  });
  const submit = (event: SyntheticEvent<HTMLFormElement>): void => {
    event.preventDefault();
    mutate((new FormData(event.currentTarget).get('key') as string).trim());
  };
  const message = error instanceof Problem && error.status === 401 ? UNKNOWN_KEY : (error?.message ?? problem);
  return (
    <main className="sign-in">
      <title>Sign in · airledger</title>
      <Brand />
      <Card padded>
        <form className="stack" method="post" onSubmit={submit}>
          <h1>Sign in</h1>
          <Input label="Key" name="key" type="password" autoComplete="current-password" required autoFocus />
          {message && <Notice tone="bad">{message}</Notice>}
          <button className="button primary" aria-disabled={isPending}>
            Sign in
          </button>
        </form>
      </Card>
      <p className="sub">
        The server prints an operator’s key when it first starts. To make another, run{' '}
        <code>airledger keys create --role operator</code>.
      </p>
    </main>
  );
}
