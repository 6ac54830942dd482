/** Who is signed in. The server enforces the role; the pages only leave out what it would refuse. */
import { createContext, use } from 'react';
import type { Form, Me } from '../api/types';

export const MeContext = createContext<Me | undefined>(undefined);

export const useMe = (): Me => use(MeContext) as Me;

/** Staff see every distributor, suspense and the log. */
export const useIsStaff = (): boolean => useMe().distributor === null;

export const useIsOperator = (): boolean => useMe().role === 'operator';

export const FormsContext = createContext<readonly Form[]>([]);

/** The commands that this key may send, each with the fields that it may give. */
export const useForms = (): Form[] => use(FormsContext).filter(({ allowed }) => allowed);

/** The types of the events that open an account or record its commands, usage and reservations apart. */
export const useCommandEvents = (): string[] =>
  use(FormsContext).flatMap(({ handling, event }) => (handling === 'entry' || handling === 'opening' ? [event] : []));

export const useForm = (type: string): Form | undefined => useForms().find((form) => form.type === type);
