import { ActionIcon, Button, Menu } from '@mantine/core';
import { useTimeout } from '@mantine/hooks';
import { IconCheck, IconChevronDown, IconCopy, IconDots, type Icon } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { useAction } from '../api/hooks.ts';
import { copyText } from '../host/host.ts';

export function CopyButton({ text, label }: { text: string; label: string }): ReactNode {
  const copy = useAction(copyText);
  const revert = useTimeout(copy.reset, 1500);
  return (
    <Button
      size="compact-xs"
      variant="default"
      flex="none"
      aria-live="polite"
      leftSection={copy.isSuccess ? <IconCheck size={14} /> : <IconCopy size={14} />}
      onClick={() => copy.mutate(text, { onSuccess: revert.start })}
    >
      {copy.isSuccess ? 'Copied' : label}
    </Button>
  );
}

interface MenuButtonProps {
  label: string;
  icon: Icon;
  isBusy?: boolean;
  children: ReactNode;
}

export function MenuButton({ label, icon: MenuIcon, isBusy, children }: MenuButtonProps): ReactNode {
  return (
    <Menu>
      <Menu.Target>
        <Button
          variant="default"
          loading={isBusy}
          leftSection={<MenuIcon size={16} />}
          rightSection={<IconChevronDown size={14} />}
        >
          {label}
        </Button>
      </Menu.Target>
      <Menu.Dropdown>{children}</Menu.Dropdown>
    </Menu>
  );
}

export function MoreMenu({ children }: { children: ReactNode }): ReactNode {
  return (
    <Menu>
      <Menu.Target>
        <ActionIcon variant="default" size="input-sm" aria-label="More actions">
          <IconDots size={18} />
        </ActionIcon>
      </Menu.Target>
      <Menu.Dropdown>{children}</Menu.Dropdown>
    </Menu>
  );
}
