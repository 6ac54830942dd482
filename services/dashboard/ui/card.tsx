import type { ReactNode } from 'react';

interface Props {
  title?: string;
  about?: ReactNode;
  actions?: ReactNode;
  /** A table runs to the card's edges; anything else wants this. */
  padded?: boolean;
  children: ReactNode;
}

export function Card({ title, about, actions, padded, children }: Props): ReactNode {
  return (
    <section className="card">
      {title && (
        <header>
          <div>
            <h2>{title}</h2>
            {about && <span className="sub">{about}</span>}
          </div>
          {actions && <div className="row">{actions}</div>}
        </header>
      )}
      {padded ? <div className="padded stack">{children}</div> : children}
    </section>
  );
}
