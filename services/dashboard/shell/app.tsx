import { type ReactNode, useSyncExternalStore } from 'react';
import { useGet } from '../api/queries';
import { getToken, watchToken } from '../api/token';
import type { Form, List, Me } from '../api/types';
import { Loaded } from '../ui/states';
import { FormsContext, MeContext } from './me';
import { Shell } from './shell';
import { SignIn } from './sign-in';

const PRODUCER = 'That is a producer’s key, which sends usage and can read nothing. Sign in with another.';

export function App(): ReactNode {
  const token = useSyncExternalStore(watchToken, getToken);
  return token === null ? <SignIn /> : <SignedIn key={token} />;
}

function SignedIn(): ReactNode {
  const forms = useGet<List<Form>>('/commands', {}, { once: true });
  return (
    <Loaded query={useGet<Me>('/me')}>
      {(me) =>
        me.role === 'producer' ? (
          <SignIn problem={PRODUCER} />
        ) : (
          <MeContext value={me}>
            <Loaded query={forms}>
              {({ items }) => (
                <FormsContext value={items}>
                  <Shell />
                </FormsContext>
              )}
            </Loaded>
          </MeContext>
        )
      }
    </Loaded>
  );
}
