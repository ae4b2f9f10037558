import { IconChecklist } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import type { GuideDetail } from '../../../engine/workbench/api/guide-views.ts';
import { useApi } from '../../api/hooks.ts';
import { Scroll } from '../../components/page.tsx';
import { Empty, Loaded } from '../../components/states.tsx';
import { SuiteTable } from '../suites/suite-table.tsx';

export function GuideSuites({ guide }: { guide: GuideDetail }): ReactNode {
  return (
    <Loaded query={useApi('suites.list', {})}>
      {(all) => {
        const suites = all.filter(({ guideId }) => guideId === guide.id);
        if (suites.length === 0) {
          return (
            <Empty
              icon={IconChecklist}
              title="No suite has been made from this guide"
              description="Generate one to see which of its rules can be tested."
            />
          );
        }
        return (
          <Scroll label="Suites of this guide">
            <SuiteTable suites={suites} tab="coverage" />
          </Scroll>
        );
      }}
    </Loaded>
  );
}
