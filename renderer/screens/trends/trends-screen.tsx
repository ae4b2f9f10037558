import { Button, Menu, Select, Stack } from '@mantine/core';
import { IconChartLine, IconChecklist, IconDownload, IconGitCompare, IconServer } from '@tabler/icons-react';
import { useState, type ReactNode } from 'react';
import type { RunSummary } from '../../../engine/results/run-record.ts';
import type { TrendSeries } from '../../../engine/results/trend.ts';
import type { ApiParams } from '../../../engine/workbench/api/params.ts';
import { call } from '../../api/call.ts';
import { saveFile, savePdf } from '../../api/files.ts';
import { useAction, useApi } from '../../api/hooks.ts';
import { MenuButton } from '../../components/buttons.tsx';
import { FilterSelect } from '../../components/filters.tsx';
import { profileChoices } from '../../components/format.ts';
import { Page, Scroll } from '../../components/page.tsx';
import { Empty, Loaded } from '../../components/states.tsx';
import { desktop } from '../../host/host.ts';
import { navigate } from '../../shell/route.ts';
import { NoRuns } from '../runs/runs-screen.tsx';
import { endpointChoices, labelChoices, suiteChoices, useKnownRuns } from '../runs/use-known-runs.ts';
import { HeatMap } from './heat-map.tsx';
import { OtherEndpoints } from './other-endpoints.tsx';
import { SeriesCharts } from './series-charts.tsx';

type TrendFilter = ApiParams<'trends.get'>;

const SUBTITLE = 'One suite on one server, across runs. A partial run or a changed suite never counts as progress.';
const WINDOWS = [10, 20, 50, 100].map((size) => ({ value: String(size), label: `Last ${size} runs` }));

function seriesOf({ suite, endpoint }: RunSummary): TrendFilter {
  return { suite: suite.name, endpointUrl: endpoint.url };
}

function Actions({ filter, series }: { filter: TrendFilter; series: TrendSeries }): ReactNode {
  const save = useAction(async (saveAs: typeof saveFile) => saveAs(await call('reports.trend', filter)));
  const ids = series.points.map(({ run }) => run.id);
  return (
    <>
      <Button
        variant="default"
        leftSection={<IconGitCompare size={16} />}
        onClick={() => navigate('compare', { before: ids.at(-2), after: ids.at(-1) })}
      >
        Compare runs
      </Button>
      <MenuButton label="Export" icon={IconDownload} isBusy={save.isPending}>
        <Menu.Item onClick={() => save.mutate(saveFile)}>HTML</Menu.Item>
        {desktop && <Menu.Item onClick={() => save.mutate(savePdf)}>PDF</Menu.Item>}
      </MenuButton>
    </>
  );
}

function Trends({ known, first }: { known: RunSummary[]; first: RunSummary }): ReactNode {
  const [chosen, setChosen] = useState<TrendFilter>();
  const [limit, setLimit] = useState(20);
  const filter = { ...(chosen ?? seriesOf(first)), limit };
  const ofSuite = known.filter(({ suite }) => suite.name === filter.suite);
  const ofSeries = ofSuite.filter(({ endpoint }) => endpoint.url === filter.endpointUrl);
  const query = useApi('trends.get', filter, { keepPrevious: true });
  const series = query.data?.series[0];
  const choose = (run: RunSummary | undefined): void => setChosen(run && seriesOf(run));
  return (
    <Page title="Trends" subtitle={SUBTITLE} actions={series && <Actions filter={filter} series={series} />}>
      <div className="toolbar">
        <Select
          size="xs"
          w={180}
          aria-label="Suite"
          leftSection={<IconChecklist size={14} />}
          data={suiteChoices(known)}
          value={filter.suite}
          onChange={(name) => choose(known.find(({ suite }) => suite.name === name))}
        />
        <Select
          size="xs"
          w={200}
          aria-label="Endpoint"
          leftSection={<IconServer size={14} />}
          data={endpointChoices(ofSuite)}
          value={filter.endpointUrl}
          onChange={(url) => choose(ofSuite.find(({ endpoint }) => endpoint.url === url))}
        />
        <FilterSelect
          label="Profile"
          all="All profiles"
          width={200}
          choices={profileChoices([...(series?.profiles ?? []), filter.profile])}
          value={filter.profile}
          onChange={(profile) => setChosen({ ...filter, profile })}
        />
        <FilterSelect
          label="Label"
          all="Any label"
          choices={labelChoices(ofSeries)}
          value={filter.label}
          onChange={(label) => setChosen({ ...filter, label })}
        />
        <Select
          size="xs"
          w={130}
          ml="auto"
          aria-label="Runs shown"
          data={WINDOWS}
          value={String(limit)}
          onChange={(size) => setLimit(Number(size))}
        />
      </div>
      <Loaded query={query}>
        {() =>
          series ? (
            <Scroll label="Trend">
              <Stack gap={24}>
                <SeriesCharts series={series} />
                <HeatMap series={series} />
                <OtherEndpoints runs={ofSuite} endpointUrl={series.endpoint.url} />
              </Stack>
            </Scroll>
          ) : (
            <Empty icon={IconChartLine} color="gray" title="No finished run matches" />
          )
        }
      </Loaded>
    </Page>
  );
}

/** Opens on the series of that run, or of the newest. */
export function TrendsScreen({ runId }: { runId: number | undefined }): ReactNode {
  const query = useKnownRuns();
  const first = query.data?.find(({ id }) => id === runId) ?? query.data?.[0];
  if (query.data && first) return <Trends known={query.data} first={first} />;
  return (
    <Page title="Trends" subtitle={SUBTITLE}>
      <Loaded query={query}>
        {() => <NoRuns description="Run a suite a few times to see its pass rate and response time change." />}
      </Loaded>
    </Page>
  );
}
