import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { type Params, request } from '../api/client';
import { Icon } from './icon';
import { Notice } from './notice';

export function save(content: Blob, fileName: string): void {
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Fetches the file itself, since a plain link could not carry the key. */
export function Download({
  label,
  path,
  params,
  fileName,
}: {
  label: string;
  path: string;
  params: Params;
  fileName: string;
}): ReactNode {
  const { mutate, isPending, error } = useMutation({
    mutationFn: async () => save(await (await request(path, params)).blob(), fileName),
  });
  return (
    <>
      <button className="button" aria-disabled={isPending} onClick={() => isPending || mutate()}>
        <Icon name="download" size={16} />
        {isPending ? 'Preparing…' : label}
      </button>
      {error && <Notice tone="bad">{error.message}</Notice>}
    </>
  );
}
