import {
  Button,
  Divider,
  Group,
  NumberInput,
  SegmentedControl,
  Stack,
  Switch,
  TextInput,
  useMantineColorScheme,
  type MantineColorScheme,
} from '@mantine/core';
import { useState, type ReactNode } from 'react';
import type { Settings } from '../../../engine/workbench/api/params.ts';
import { call } from '../../api/call.ts';
import { useAction, useApi } from '../../api/hooks.ts';
import { Facts, mono } from '../../components/facts.tsx';
import { unlessEmpty } from '../../components/format.ts';
import { FailureNotice } from '../../components/notice.tsx';
import { notifyDone } from '../../components/notify.tsx';
import { Page, Scroll, Section } from '../../components/page.tsx';
import { Loaded } from '../../components/states.tsx';
import { useShell } from '../../shell/shell-context.ts';

const THEMES = [
  { value: 'auto', label: 'System' },
  { value: 'light', label: 'Light' },
  { value: 'dark', label: 'Dark' },
];

function SettingsForm({ saved }: { saved: Settings }): ReactNode {
  const [changes, setChanges] = useState<Settings>({});
  const settings = { ...saved, ...changes };
  const change = (more: Settings): void => setChanges({ ...changes, ...more });
  const save = useAction(() => call('settings.save', settings), {
    changes: ['settings', 'validate', 'guides'],
    showsError: true,
    onDone: () => notifyDone('Saved the settings'),
  });
  const url = (
    name: 'registryUrl' | 'terminologyUrl',
    label: string,
    placeholder: string,
    description: string,
  ): ReactNode => (
    <TextInput
      type="url"
      {...{ label, placeholder, description }}
      value={settings[name] ?? ''}
      onChange={({ target }) => change({ [name]: unlessEmpty(target.value.trim()) })}
    />
  );
  const amount = (name: 'keepRuns' | 'keepDays', label: string, placeholder: string): ReactNode => (
    <NumberInput
      {...{ label, placeholder }}
      min={1}
      allowDecimal={false}
      value={settings[name] ?? ''}
      onValueChange={({ floatValue }) => change({ [name]: floatValue })}
    />
  );
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        save.mutate();
      }}
    >
      <Stack gap={20}>
        <Section title="Network">
          <Switch
            label="Work offline"
            description="No registry or terminology server is asked. Runs still reach your endpoints."
            checked={settings.offline ?? false}
            onChange={({ target }) => change({ offline: target.checked })}
          />
          {url(
            'registryUrl',
            'Package registry',
            'The public FHIR registry',
            'Where guides named as id#version come from. Set one to have missing dependencies downloaded too.',
          )}
          {url(
            'terminologyUrl',
            'Terminology server',
            'None',
            'Asked about codes that cannot be checked here. Without one, they are reported as unchecked.',
          )}
        </Section>
        <Section title="Retention" hint="Applied after each run. Older runs are deleted for good.">
          <Group grow>
            {amount('keepRuns', 'Runs to keep of each suite and endpoint', 'All')}
            {amount('keepDays', 'Days to keep a run', 'For ever')}
          </Group>
        </Section>
        <FailureNotice error={save.error} />
        <div>
          <Button type="submit" loading={save.isPending}>
            Save the settings
          </Button>
        </div>
      </Stack>
    </form>
  );
}

export function SettingsScreen(): ReactNode {
  const { openDialog } = useShell();
  const { colorScheme, setColorScheme } = useMantineColorScheme();
  const info = useApi('app.info', {}).data;
  return (
    <Page
      title="Settings"
      subtitle="For this computer."
      actions={
        <Button variant="default" onClick={() => openDialog({ kind: 'shortcuts' })}>
          Keyboard shortcuts
        </Button>
      }
    >
      <Loaded query={useApi('settings.get', {})}>
        {(saved) => (
          <Scroll label="Settings">
            <Stack gap={20} maw={620}>
              <Section title="Theme">
                <SegmentedControl
                  w={280}
                  aria-label="Theme"
                  data={THEMES}
                  value={colorScheme}
                  onChange={(scheme) => setColorScheme(scheme as MantineColorScheme)}
                />
              </Section>
              <SettingsForm saved={saved} />
              <Divider color="var(--line)" />
              <Facts
                labelWidth={100}
                facts={[
                  ['Version', info?.version],
                  ['Data folder', mono(info?.dataFolder)],
                  [
                    'Secrets',
                    info &&
                      (info.hasKeychain
                        ? 'In the system keychain'
                        : 'No keychain: kept only until the workbench closes'),
                  ],
                ]}
              />
            </Stack>
          </Scroll>
        )}
      </Loaded>
    </Page>
  );
}
