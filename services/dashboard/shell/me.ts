/** Who is signed in. The server enforces the role; the pages only leave out what it would refuse. */
import { createContext, use } from 'react';
import type { Me } from '../api/types';

export const MeContext = createContext<Me | undefined>(undefined);

export const useMe = (): Me => use(MeContext) as Me;

/** Staff see every distributor, suspense and the log. */
export const useIsStaff = (): boolean => useMe().distributor === null;

export const useIsOperator = (): boolean => useMe().role === 'operator';
