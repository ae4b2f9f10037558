import { Anchor } from '@mantine/core';
import type { ReactNode } from 'react';

interface ExternalLinkProps {
  url: string;
  onClick?(): void;
  children?: ReactNode;
}

/** Addresses come from guides and servers, so only web addresses become links. */
export function ExternalLink({ url, onClick, children = url }: ExternalLinkProps): ReactNode {
  if (!/^https?:\/\//i.test(url)) return url;
  return (
    <Anchor href={url} target="_blank" rel="noreferrer noopener" underline="always" onClick={onClick}>
      {children}
    </Anchor>
  );
}
