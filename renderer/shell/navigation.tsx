import { Button, Loader } from '@mantine/core';
import {
  IconBook2,
  IconCertificate,
  IconChartLine,
  IconChecklist,
  IconFileCheck,
  IconHistory,
  IconHome,
  IconPlayerPlay,
  IconServer,
  IconSettings,
  type Icon,
} from '@tabler/icons-react';
import { useState, type ReactNode } from 'react';
import type { RunSummary } from '../../engine/results/run-record.ts';
import { useShellEvent } from '../api/hooks.ts';
import { count } from '../components/format.ts';
import iconUrl from '../icon.svg';
import classes from './shell.module.css';
import { hrefOf, type Screen } from './route.ts';
import { useShell } from './shell-context.ts';

type Place = [screen: Screen, label: string, icon: Icon];

const GROUPS: Place[][] = [
  [['home', 'Home', IconHome]],
  [
    ['guides', 'Guides', IconBook2],
    ['suites', 'Suites', IconChecklist],
    ['endpoints', 'Endpoints', IconServer],
  ],
  [
    ['runs', 'Runs', IconHistory],
    ['trends', 'Trends', IconChartLine],
  ],
  [
    ['validate', 'Validate', IconFileCheck],
    ['certify', 'Certify', IconCertificate],
  ],
];

function LiveRuns(): ReactNode {
  const [runs, setRuns] = useState<RunSummary[]>([]);
  useShellEvent((event) => {
    if (event.type === 'engine') setRuns([]);
    if (event.type !== 'run') return;
    setRuns((known) =>
      [...known.filter(({ id }) => id !== event.run.id), event.run]
        .filter(({ state }) => state === 'running')
        .toSorted((a, b) => a.id - b.id),
    );
  });
  return runs.map((run) => (
    <a key={run.id} className={classes.link} href={hrefOf('runs', { id: run.id })}>
      <Loader size={16} />
      Run {run.id}
      <span className="aside">{`${count(run.total)} / ${count(run.plannedTests)}`}</span>
    </a>
  ));
}

export function Navigation({ current }: { current: Screen }): ReactNode {
  const { openDialog } = useShell();
  const here = current === 'compare' ? 'trends' : current;
  const link = ([screen, label, PlaceIcon]: Place): ReactNode => (
    <a key={screen} className={classes.link} href={hrefOf(screen)} aria-current={screen === here ? 'page' : undefined}>
      <PlaceIcon size={18} aria-hidden />
      {label}
    </a>
  );
  return (
    <nav className={classes.navigation} aria-label="Screens">
      <div className={classes.brand}>
        <img src={iconUrl} alt="" width={28} height={28} />
        FHIR Workbench
      </div>
      <Button leftSection={<IconPlayerPlay size={16} />} onClick={() => openDialog({ kind: 'new-run' })}>
        New run
      </Button>
      {GROUPS.map((places, index) => (
        <div key={index}>{places.map(link)}</div>
      ))}
      <div className={classes.foot}>
        <LiveRuns />
        {link(['settings', 'Settings', IconSettings])}
      </div>
    </nav>
  );
}
