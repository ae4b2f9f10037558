import { Button, Text } from '@mantine/core';
import { IconPlus } from '@tabler/icons-react';
import { useState, type ReactNode } from 'react';
import { call } from '../../api/call.ts';
import { useAction } from '../../api/hooks.ts';
import { useJob } from '../../api/use-job.ts';
import { FormDialog } from '../../components/dialog.tsx';
import { PathField } from '../../components/path-field.tsx';
import { navigate } from '../../shell/route.ts';

export function ImportGuideDialog({ sources = [''], onClose }: { sources?: string[]; onClose(): void }): ReactNode {
  const [fields, setFields] = useState(sources);
  const given = fields.map((field) => field.trim()).filter(Boolean);
  const job = useJob();
  const action = useAction(() => call('guides.import', { sources: given, jobId: job.id }), {
    changes: ['guides', 'validate'],
    showsError: true,
    onDone({ id }) {
      onClose();
      navigate('guides', { id });
    },
  });
  return (
    <FormDialog
      title="Import a guide"
      size={600}
      submitLabel="Import"
      canSubmit={Boolean(fields[0]?.trim())}
      action={action}
      job={job}
      onSubmit={action.mutate}
      onClose={onClose}
    >
      <Text c="dimmed">
        A package (.tgz or .zip), a folder of JSON and XML files, a single definition, a saved web page, or a package’s
        id and version.
      </Text>
      {fields.map((value, index) => (
        <PathField
          key={index}
          takesFolder
          label={index === 0 ? 'Guide' : `Dependency ${index}`}
          placeholder="A path, or id#version"
          value={value}
          onChange={(path) => setFields((current) => current.with(index, path))}
        />
      ))}
      <div>
        <Button
          variant="subtle"
          size="compact-sm"
          leftSection={<IconPlus size={14} />}
          onClick={() => setFields([...fields, ''])}
        >
          Add a dependency
        </Button>
      </div>
    </FormDialog>
  );
}
