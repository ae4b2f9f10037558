import { Anchor, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import type { ProfileTally } from '../../../engine/results/run-record.ts';
import { DataTable, type Column } from '../../components/data-table.tsx';
import { count, percent, profileName } from '../../components/format.ts';
import { VERDICT_LOOKS } from '../../components/looks.ts';
import { TallyBar } from '../../components/share-bar.tsx';
import { Mark } from '../../components/tone.tsx';

interface ProfileVerdictsProps {
  profiles: ProfileTally[];
  onOpen?(profile: string): void;
}

export function ProfileVerdicts({ profiles, onOpen }: ProfileVerdictsProps): ReactNode {
  function nameCell({ profile }: ProfileTally): ReactNode {
    if (profile === null) return 'General tests';
    if (!onOpen) return profileName(profile);
    return (
      <Anchor component="button" ta="left" title={profile} onClick={() => onOpen(profile)}>
        {profileName(profile)}
      </Anchor>
    );
  }
  const columns: Column<ProfileTally>[] = [
    { title: 'Profile', cell: nameCell },
    { title: 'Verdict', width: 160, cell: ({ verdict }) => <Mark look={VERDICT_LOOKS[verdict]} /> },
    { title: 'Tests', width: 70, isNumeric: true, cell: ({ total }) => count(total) },
    {
      title: 'Pass rate',
      width: 150,
      isNumeric: true,
      cell: (tally) => (
        <Group gap={8} justify="flex-end" wrap="nowrap">
          {percent(tally.passRate)} <TallyBar tally={tally} width={70} />
        </Group>
      ),
    },
  ];
  return <DataTable label="Verdict per profile" rows={profiles} columns={columns} />;
}
