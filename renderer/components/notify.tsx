import { notifications } from '@mantine/notifications';
import { IconCheck, IconX } from '@tabler/icons-react';
import { failureOf } from '../api/call.ts';

export function notifyDone(message: string): void {
  notifications.show({ message, color: 'green', icon: <IconCheck size={16} />, role: 'status', className: 'wrap' });
}

export function notifyFailure(error: unknown): void {
  const { problem, remedy } = failureOf(error);
  notifications.show({
    title: problem,
    message: remedy,
    color: 'red',
    icon: <IconX size={16} />,
    autoClose: false,
    className: 'wrap',
  });
}
