import { Button, Text } from '@mantine/core';
import { IconCircleCheck, IconCircleX, IconFileOff } from '@tabler/icons-react';
import { useState, type ReactNode } from 'react';
import type { ProfileDetail } from '../../../engine/workbench/api/guide-views.ts';
import { Code } from '../../components/code.tsx';
import { Empty } from '../../components/states.tsx';
import { Mark, type Look } from '../../components/tone.tsx';
import { Split } from '../../components/split.tsx';
import { VirtualList } from '../../components/virtual-list.tsx';
import { navigate } from '../../shell/route.ts';
import { useShell } from '../../shell/shell-context.ts';

const VALID: Look = { label: 'Valid', tone: 'good', icon: IconCircleCheck };
const INVALID: Look = { label: 'Invalid', tone: 'bad', icon: IconCircleX };

export function ProfileExamples({ guideId, profile }: { guideId: string; profile: ProfileDetail }): ReactNode {
  const { changeDraft } = useShell();
  const [index, setIndex] = useState(0);
  // One file may hold several, in a Bundle.
  const examples = profile.examples.map((example, position) => ({ ...example, position }));
  const selected = examples[index];
  if (!selected) {
    return (
      <Empty
        icon={IconFileOff}
        title="The guide has no example of this profile"
        description="A generated suite makes its own instances from the profile’s rules."
      />
    );
  }
  const validate = (): void => {
    changeDraft({ text: selected.text, against: `guide:${guideId}`, profile: profile.url });
    navigate('validate');
  };
  return (
    <Split
      share={40}
      left={
        <VirtualList
          label="Examples"
          rows={examples}
          rowHeight={36}
          keyOf={({ position }) => String(position)}
          selectedKey={String(index)}
          onSelect={({ position }) => setIndex(position)}
        >
          {({ file, valid }) => (
            <>
              <Mark look={valid ? VALID : INVALID} width={70} />
              <Text truncate>{file.split(/[\\/]/).at(-1)}</Text>
            </>
          )}
        </VirtualList>
      }
    >
      <div className="toolbar">
        <Text truncate flex={1} c="dimmed">
          {selected.file}
        </Text>
        <Button size="xs" variant="default" onClick={validate}>
          Open in Validate
        </Button>
      </div>
      <Code key={index} label="Example" value={selected.text} />
    </Split>
  );
}
