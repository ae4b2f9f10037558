import { Button, Select, Stack } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { IconFileCheck, IconFolderOpen } from '@tabler/icons-react';
import { useMemo, useState, type ReactNode } from 'react';
import type { Position } from '../../../engine/fhir/parsed-resource.ts';
import type { FhirVersion } from '../../../engine/fhir/versions.ts';
import type { ValidationView } from '../../../engine/workbench/api/guide-views.ts';
import { pickFiles, readText } from '../../api/files.ts';
import { useAction, useApi } from '../../api/hooks.ts';
import type { LineNote } from '../../components/code-editor.tsx';
import { Code } from '../../components/code.tsx';
import { FilterSelect } from '../../components/filters.tsx';
import { FindingList } from '../../components/finding-list.tsx';
import { summariseFindings } from '../../components/findings.ts';
import { profileChoices, RELEASES } from '../../components/format.ts';
import { Notice } from '../../components/notice.tsx';
import { Page, Scroll } from '../../components/page.tsx';
import { Split } from '../../components/split.tsx';
import { Empty, Loaded } from '../../components/states.tsx';
import { useShell } from '../../shell/shell-context.ts';
import { ExpressionPanel } from './expression-panel.tsx';

const SEVERITIES = { fatal: 'error', error: 'error', warning: 'warning', information: 'info' } as const;

function definitionsNamed(against: string): { guideId?: string; fhirVersion?: FhirVersion } {
  const name = against.slice(against.indexOf(':') + 1);
  return against.startsWith('guide:') ? { guideId: name } : { fhirVersion: name as FhirVersion };
}

function Findings({ view, onReveal }: { view: ValidationView; onReveal(position: Position): void }): ReactNode {
  const { valid, resourceType = 'resource', findings } = view;
  const caveat = findings.some(({ unchecked }) => unchecked) ? ', as far as it could be checked' : '';
  return (
    <Scroll label="Outcome">
      <Stack>
        <div role="status">
          <Notice
            tone={valid ? 'good' : 'bad'}
            title={valid ? `A valid ${resourceType}${caveat}` : `Not a valid ${resourceType}`}
          >
            {summariseFindings(findings)}
          </Notice>
        </div>
        <FindingList findings={findings} onReveal={onReveal} />
      </Stack>
    </Scroll>
  );
}

export function ValidateScreen(): ReactNode {
  const { draft, changeDraft } = useShell();
  const definitions = definitionsNamed(draft.against);
  const { guideId } = definitions;
  const guides = useApi('guides.list', {}).data ?? [];
  const guide = useApi('guides.get', guideId ? { guideId } : undefined, { isStable: true }).data;
  const [text] = useDebouncedValue(draft.text, 300);
  const pasted = text.trim() === '' ? undefined : { text, ...definitions };
  const query = useApi('validate.resource', pasted && { ...pasted, profile: draft.profile }, {
    keepPrevious: true,
    isFresh: true,
  });
  const findings = pasted && query.data?.findings;
  const notes = useMemo<LineNote[]>(
    () =>
      (findings ?? []).map(({ message, position, severity }) => ({
        message,
        position,
        severity: SEVERITIES[severity],
      })),
    [findings],
  );
  const [reveal, setReveal] = useState<Position>();
  const open = useAction(async () => {
    const [file] = await pickFiles('file');
    if (file) changeDraft({ text: await readText(file) });
  });

  return (
    <Page
      title="Validate"
      subtitle="Check one resource as you type. It is not stored."
      actions={
        <Button variant="default" leftSection={<IconFolderOpen size={16} />} onClick={() => open.mutate()}>
          Open a file
        </Button>
      }
    >
      <div className="toolbar">
        <span className="aside" aria-hidden>
          Validate against
        </span>
        <Select
          size="xs"
          w={320}
          aria-label="Validate against"
          data={[
            {
              group: 'Base FHIR',
              items: Object.entries(RELEASES).map(([version, name]) => ({
                value: `core:${version}`,
                label: `FHIR ${name}`,
              })),
            },
            { group: 'Guides', items: guides.map(({ id, title }) => ({ value: `guide:${id}`, label: title })) },
          ]}
          value={draft.against}
          onChange={(against) => against && changeDraft({ against, profile: undefined })}
        />
        {guideId && (
          <FilterSelect
            label="Profile"
            all="The profiles that it declares"
            width={300}
            choices={profileChoices(guide?.profiles.map(({ url }) => url) ?? [])}
            value={draft.profile}
            onChange={(profile) => changeDraft({ profile })}
          />
        )}
      </div>
      <Split
        share={54}
        left={
          <Code
            label="Resource"
            placeholder="Paste JSON or XML here, or drop a file"
            value={draft.text}
            notes={notes}
            reveal={reveal}
            onChange={(next) => changeDraft({ text: next })}
          />
        }
      >
        {pasted ? (
          <Loaded query={query}>{(view) => <Findings view={view} onReveal={setReveal} />}</Loaded>
        ) : (
          <Empty
            icon={IconFileCheck}
            title="Nothing to validate yet"
            description="Findings appear here, and on their lines."
          />
        )}
        <ExpressionPanel pasted={pasted} />
      </Split>
    </Page>
  );
}
