import { Button } from '@mantine/core';
import { IconFileImport, IconWand } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { useApi } from '../../api/hooks.ts';
import { Page, Scroll } from '../../components/page.tsx';
import { Loaded } from '../../components/states.tsx';
import { useShell } from '../../shell/shell-context.ts';
import { SuiteTable } from './suite-table.tsx';

export function SuitesScreen(): ReactNode {
  const { openDialog } = useShell();
  return (
    <Page
      title="Suites"
      subtitle="Tests generated from a guide, and TestScripts. Drop either here to import it."
      actions={
        <>
          <Button
            variant="default"
            leftSection={<IconFileImport size={16} />}
            onClick={() => openDialog({ kind: 'import-suite' })}
          >
            Import
          </Button>
          <Button leftSection={<IconWand size={16} />} onClick={() => openDialog({ kind: 'generate' })}>
            Generate a suite
          </Button>
        </>
      }
    >
      <Loaded query={useApi('suites.list', {})}>
        {(suites) => (
          <Scroll label="Suites">
            <SuiteTable suites={suites} />
          </Scroll>
        )}
      </Loaded>
    </Page>
  );
}
