import { IconCircleCheck } from '@tabler/icons-react';
import { useState, type ReactNode } from 'react';
import type { FileFindings } from '../../../engine/workbench/api/guide-views.ts';
import { useApi } from '../../api/hooks.ts';
import { FindingList } from '../../components/finding-list.tsx';
import { summariseFindings, worstLook } from '../../components/findings.ts';
import { Scroll, Section } from '../../components/page.tsx';
import { Lines, TWO_LINES } from '../../components/row-parts.tsx';
import { Empty, Loaded } from '../../components/states.tsx';
import { Mark } from '../../components/tone.tsx';
import { Split } from '../../components/split.tsx';
import { VirtualList } from '../../components/virtual-list.tsx';

const fileOf = ({ file }: FileFindings): string => file;

export function GuideFaults({ guideId }: { guideId: string }): ReactNode {
  const query = useApi('guides.check', { guideId }, { isStable: true });
  const [chosen, setChosen] = useState<string>();
  return (
    <Loaded query={query}>
      {(checked) => {
        const isBad = ({ findings }: FileFindings): number => Number(worstLook(findings).tone === 'bad');
        const files = checked.filter(({ findings }) => findings.length > 0).toSorted((a, b) => isBad(b) - isBad(a));
        const selected = files.find(({ file }) => file === chosen) ?? files[0];
        if (!selected) return <Empty icon={IconCircleCheck} color="green" title="No faults were found in the guide" />;
        return (
          <Split
            left={
              <VirtualList
                label="Files with findings"
                rows={files}
                rowHeight={TWO_LINES}
                keyOf={fileOf}
                selectedKey={selected.file}
                onSelect={({ file }) => setChosen(file)}
              >
                {({ file, findings }) => (
                  <>
                    <Mark look={worstLook(findings)} width={94} />
                    <Lines first={file.split(/[\\/]/).at(-1)} second={summariseFindings(findings)} />
                  </>
                )}
              </VirtualList>
            }
          >
            <Scroll key={selected.file} label="Findings in the file">
              <Section title={selected.file} hint="These count against the guide, never against a server.">
                <FindingList findings={selected.findings} />
              </Section>
            </Scroll>
          </Split>
        );
      }}
    </Loaded>
  );
}
