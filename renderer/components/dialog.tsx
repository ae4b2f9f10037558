import { Button, Group, Modal, Progress, Stack, Text } from '@mantine/core';
import { useEffect, useState, type ReactNode } from 'react';
import type { Job } from '../api/use-job.ts';
import { FailureNotice } from './notice.tsx';

interface DialogProps {
  title: string;
  size?: string | number;
  /** For one that holds typed work, which a stray key must not throw away. */
  keepsOnEscape?: boolean;
  onClose(): void;
  children: ReactNode;
}

/** Open for as long as it is mounted, so that its form starts afresh each time. */
export function Dialog({ title, size = 520, keepsOnEscape, onClose, children }: DialogProps): ReactNode {
  const [opener] = useState(() => document.activeElement as HTMLElement | null);
  useEffect(() => () => (opener?.isConnected ? opener : document.querySelector('main'))?.focus(), [opener]);
  return (
    <Modal
      opened
      // A portal of its own puts the dialog that opened last on top.
      portalProps={{ reuseTargetNode: false }}
      title={title}
      size={size}
      padding="lg"
      radius="md"
      returnFocus={false}
      closeOnClickOutside={false}
      closeOnEscape={!keepsOnEscape}
      closeButtonProps={{ 'aria-label': 'Close' }}
      styles={{ title: { fontWeight: 620, fontSize: 16 } }}
      onClose={onClose}
    >
      <Stack gap={14}>{children}</Stack>
    </Modal>
  );
}

interface FormDialogProps extends DialogProps {
  submitLabel: string;
  isDestructive?: boolean;
  canSubmit?: boolean;
  action: { isPending: boolean; error: unknown };
  job?: Job;
  onSubmit(): void;
}

function JobProgress({ job: { progress } }: { job: Job }): ReactNode {
  const value = progress?.total ? (100 * (progress.done ?? 0)) / progress.total : 100;
  return (
    <Stack gap={4}>
      <Progress value={value} animated={!progress?.total} size="sm" aria-label="Progress" />
      <Text c="dimmed" truncate role="status">
        {progress?.message ?? 'Working…'}
      </Text>
    </Stack>
  );
}

export function FormDialog(props: FormDialogProps): ReactNode {
  const { submitLabel, isDestructive, canSubmit = true, action, job, onSubmit, children, ...dialog } = props;
  return (
    <Dialog {...dialog}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          event.stopPropagation();
          if (canSubmit && !action.isPending) onSubmit();
        }}
      >
        <Stack gap={14}>
          {children}
          <Stack className="dialog-foot" gap={14}>
            {job && action.isPending && <JobProgress job={job} />}
            <FailureNotice error={action.error} />
            <Group justify="flex-end" gap={8} mt={4}>
              <Button variant="default" onClick={dialog.onClose}>
                Cancel
              </Button>
              <Button
                type="submit"
                color={isDestructive ? 'red' : undefined}
                loading={action.isPending}
                disabled={!canSubmit}
              >
                {submitLabel}
              </Button>
            </Group>
          </Stack>
        </Stack>
      </form>
    </Dialog>
  );
}
