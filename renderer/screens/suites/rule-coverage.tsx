import { Anchor, Stack, Title } from '@mantine/core';
import { IconChecklist } from '@tabler/icons-react';
import { useMemo, useState, type ReactNode } from 'react';
import type { RuleCoverageView, SuiteDetail } from '../../../engine/workbench/api/suite-views.ts';
import { CountToggles } from '../../components/count-toggles.tsx';
import { Facts, mono } from '../../components/facts.tsx';
import { matcherFor, NoMatches, SearchBox } from '../../components/filters.tsx';
import { profileName } from '../../components/format.ts';
import { Scroll, Section } from '../../components/page.tsx';
import { Lines, TWO_LINES } from '../../components/row-parts.tsx';
import { Split } from '../../components/split.tsx';
import { Empty } from '../../components/states.tsx';
import { Mark } from '../../components/tone.tsx';
import { VirtualList } from '../../components/virtual-list.tsx';
import { hrefOf } from '../../shell/route.ts';
import { COVERAGE_LOOKS, coverageParts, type CoverageStatus } from './coverage.ts';

const GAPS_FIRST: CoverageStatus[] = ['missed', 'untestable', 'covered'];
const idOf = ({ rule }: RuleCoverageView): string => rule;

function RuleDetail({ suiteId, rule }: { suiteId: string; rule: RuleCoverageView }): ReactNode {
  return (
    <Stack>
      <Title order={2} className="wrap">
        {rule.description || rule.rule}
      </Title>
      <Facts
        facts={[
          ['Coverage', <Mark key="mark" look={COVERAGE_LOOKS[rule.status]} />],
          ['Reason', rule.reason],
          ['Profile', profileName(rule.profile)],
          ['Rule', mono(rule.rule)],
        ]}
      />
      {rule.tests.length > 0 && (
        <Section order={3} title="Tests">
          {rule.tests.map((test) => (
            <Anchor key={test} className="wrap" href={hrefOf('suites', { id: suiteId, test })}>
              {test}
            </Anchor>
          ))}
        </Section>
      )}
    </Stack>
  );
}

export function RuleCoverage({ suite }: { suite: SuiteDetail }): ReactNode {
  const [search, setSearch] = useState('');
  const [statuses, setStatuses] = useState(new Set<CoverageStatus>());
  const [chosen, setChosen] = useState<string>();
  const rules = useMemo(() => {
    const matches = matcherFor(search);
    return GAPS_FIRST.filter((status) => statuses.size === 0 || statuses.has(status)).flatMap((status) =>
      suite.rules.filter((rule) => rule.status === status && matches(rule.rule, rule.description, rule.reason)),
    );
  }, [suite.rules, search, statuses]);
  const selected = rules.find(({ rule }) => rule === chosen) ?? rules[0];
  if (!suite.coverage || suite.rules.length === 0)
    return <Empty icon={IconChecklist} title="This suite tracks no rules" />;
  return (
    <>
      <div className="toolbar">
        <SearchBox label="Search rules" value={search} onChange={setSearch} />
        <CountToggles label="Coverage" parts={coverageParts(suite.coverage)} chosen={statuses} onChange={setStatuses} />
      </div>
      {selected ? (
        <Split
          share={56}
          left={
            <VirtualList
              label="Rules"
              rows={rules}
              rowHeight={TWO_LINES}
              keyOf={idOf}
              selectedKey={selected.rule}
              onSelect={({ rule }) => setChosen(rule)}
            >
              {({ rule, status, description, reason }) => (
                <>
                  <Mark look={COVERAGE_LOOKS[status]} width={96} />
                  <Lines first={description || rule} second={reason ?? rule} />
                </>
              )}
            </VirtualList>
          }
        >
          <Scroll label="Rule">
            <RuleDetail suiteId={suite.id} rule={selected} />
          </Scroll>
        </Split>
      ) : (
        <NoMatches
          onClear={() => {
            setSearch('');
            setStatuses(new Set());
          }}
        />
      )}
    </>
  );
}
