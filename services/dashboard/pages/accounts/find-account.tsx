import type { ReactNode, SyntheticEvent } from 'react';
import { useNavigate } from 'react-router';
import { withParams } from '../../api/client';

export function FindAccount(): ReactNode {
  const navigate = useNavigate();
  const submit = (event: SyntheticEvent<HTMLFormElement>): void => {
    event.preventDefault();
    void navigate(withParams('/accounts', { q: new FormData(event.currentTarget).get('q') as string }));
  };
  return (
    <form className="row" role="search" onSubmit={submit}>
      <input name="q" type="search" size={22} aria-label="Find an account" placeholder="Account, number or SIM" />
      <button className="button">Find</button>
    </form>
  );
}
