import { Anchor, Button } from '@mantine/core';
import { IconFileImport } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import type { GuideSummary } from '../../../engine/workbench/api/guide-views.ts';
import { useApi } from '../../api/hooks.ts';
import { DataTable, type Column } from '../../components/data-table.tsx';
import { RELEASES } from '../../components/format.ts';
import { Page, Scroll } from '../../components/page.tsx';
import { Lines } from '../../components/row-parts.tsx';
import { Loaded } from '../../components/states.tsx';
import { hrefOf } from '../../shell/route.ts';
import { useShell } from '../../shell/shell-context.ts';

const guideHref = ({ id }: GuideSummary): string => hrefOf('guides', { id });

const COLUMNS: Column<GuideSummary>[] = [
  {
    title: 'Guide',
    cell: (guide) => (
      <Lines
        first={
          <Anchor href={guideHref(guide)} fw={550}>
            {guide.title}
          </Anchor>
        }
        second={guide.name}
      />
    ),
  },
  { title: 'Version', width: 140, cell: ({ version }) => version },
  { title: 'FHIR', width: 90, cell: ({ fhirVersion }) => RELEASES[fhirVersion] },
  { title: 'Origin', width: 130, cell: ({ bundled }) => (bundled ? 'Bundled' : 'Imported') },
];

export function GuidesScreen(): ReactNode {
  const { openDialog } = useShell();
  const guides = useApi('guides.list', {});
  return (
    <Page
      title="Guides"
      subtitle="Drop a package, a folder or a saved page here to import it."
      actions={
        <Button leftSection={<IconFileImport size={16} />} onClick={() => openDialog({ kind: 'import-guide' })}>
          Import a guide
        </Button>
      }
    >
      <Loaded query={guides}>
        {(rows) => (
          <Scroll label="Guides">
            <DataTable label="Guides" rows={rows} columns={COLUMNS} hrefOf={guideHref} />
          </Scroll>
        )}
      </Loaded>
    </Page>
  );
}
