import { SegmentedControl, Select, Text } from '@mantine/core';
import { IconBook2 } from '@tabler/icons-react';
import { useState, type ReactNode } from 'react';
import type { GuideDetail } from '../../../engine/workbench/api/guide-views.ts';
import { useApi } from '../../api/hooks.ts';
import { Empty, Loaded } from '../../components/states.tsx';
import { ElementTree } from './element-tree.tsx';
import { ProfileExamples } from './profile-examples.tsx';

export function ProfileBrowser({ guide }: { guide: GuideDetail }): ReactNode {
  const profiles = [...new Map(guide.profiles.map((profile) => [profile.url, profile])).values()];
  const [url, setUrl] = useState((profiles.find(({ type }) => type !== 'Extension') ?? profiles[0])?.url);
  const [view, setView] = useState('constrained');
  const query = useApi('guides.profile', url ? { guideId: guide.id, url } : undefined, { isStable: true });
  if (!url) return <Empty icon={IconBook2} title="This guide has no profiles" />;
  return (
    <>
      <div className="toolbar">
        <Select
          size="xs"
          w={360}
          searchable
          aria-label="Profile"
          data={profiles.map((profile) => ({ value: profile.url, label: `${profile.title} (${profile.type})` }))}
          value={url}
          onChange={(next) => next && setUrl(next)}
        />
        <SegmentedControl
          size="xs"
          aria-label="Show"
          data={[
            { value: 'constrained', label: 'What the guide adds' },
            { value: 'all', label: 'All elements' },
            { value: 'examples', label: `Examples${query.data ? ` (${query.data.examples.length})` : ''}` },
          ]}
          value={view}
          onChange={setView}
        />
        <Text size="xs" c="dimmed" truncate="start" flex={1} ta="right" title={url}>
          {url}
        </Text>
      </div>
      <Loaded query={query}>
        {(profile) =>
          view === 'examples' ? (
            <ProfileExamples key={url} guideId={guide.id} profile={profile} />
          ) : (
            <ElementTree key={url} root={profile.root} showsAll={view === 'all'} />
          )
        }
      </Loaded>
    </>
  );
}
