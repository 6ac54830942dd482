import type { ReactNode } from 'react';
import { Link } from 'react-router';

interface Props {
  title: string;
  about?: ReactNode;
  back?: [label: string, to: string];
  actions?: ReactNode;
  children: ReactNode;
}

export function Page({ title, about, back, actions, children }: Props): ReactNode {
  return (
    <>
      <title>{`${title} · airledger`}</title>
      <div className="page-head">
        <div>
          {back && (
            <Link className="back" to={back[1]}>
              ‹ {back[0]}
            </Link>
          )}
          <h1>{title}</h1>
          {about && <div className="muted">{about}</div>}
        </div>
        {actions && <div className="row">{actions}</div>}
      </div>
      {children}
    </>
  );
}
