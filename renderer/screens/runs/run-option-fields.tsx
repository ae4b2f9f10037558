import { Button, Group, MultiSelect, Select, TagsInput, TextInput } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import type { Level, TestKind } from '../../../engine/results/result.ts';
import type { ApiParams, RunSelection } from '../../../engine/workbench/api/params.ts';
import type { EndpointView } from '../../../engine/workbench/api/run-views.ts';
import type { SuiteDetail } from '../../../engine/workbench/api/suite-views.ts';
import { useApi } from '../../api/hooks.ts';
import { kindChoices, LEVELS, profileChoices, unlessEmpty } from '../../components/format.ts';
import { Twisty } from '../../components/row-parts.tsx';

export type RunOptions = Pick<
  ApiParams<'runs.start'>,
  'selection' | 'patientIds' | 'searches' | 'guideSources' | 'variables' | 'destinationIds'
>;

export function countSelected({ tests }: SuiteDetail, { profiles, kinds, levels, ids }: RunSelection): number {
  const named = ids && new Set(ids);
  return tests.filter(
    ({ id, enabled, profile, kind, level }) =>
      enabled &&
      (named?.has(id) ?? true) &&
      (profiles?.includes(profile ?? '') ?? true) &&
      (kinds?.includes(kind) ?? true) &&
      (levels?.includes(level) ?? true),
  ).length;
}

interface FieldsProps {
  suite: SuiteDetail;
  endpoints: EndpointView[];
  options: RunOptions;
  onChange(options: RunOptions): void;
}

function ScriptGuide({ options, onChange }: FieldsProps): ReactNode {
  const guides = useApi('guides.list', {}).data ?? [];
  return (
    <Select
      label="Guide"
      placeholder="None: base FHIR"
      description="Where the profiles that the scripts validate against come from."
      allowDeselect
      data={guides.map(({ id, title, version }) => ({ value: id, label: `${title} ${version ?? ''}`.trim() }))}
      value={guides.find(({ sources }) => sources[0] === options.guideSources?.[0])?.id ?? null}
      onChange={(chosen) => onChange({ ...options, guideSources: guides.find(({ id }) => id === chosen)?.sources })}
    />
  );
}

function ScriptInputs({ suite, endpoints, options, onChange }: FieldsProps): ReactNode {
  const variables = new Map(Object.entries(options.variables ?? {}));
  const setVariable = (name: string, value: string): void => {
    const given = [...new Map(variables).set(name, value)].filter(([, text]) => text !== '');
    onChange({ ...options, variables: Object.fromEntries(given) });
  };
  const destinationIds = options.destinationIds ?? [];
  return (
    <>
      {suite.variables.map(({ name, description, defaultValue }) => (
        <TextInput
          key={name}
          label={name}
          description={description}
          placeholder={defaultValue}
          value={variables.get(name) ?? ''}
          onChange={(event) => setVariable(name, event.target.value)}
        />
      ))}
      {Array.from({ length: Math.max(0, suite.destinations - 1) }, (_, index) => (
        <Select
          key={index}
          label={`Destination ${index + 2}`}
          placeholder="Choose an endpoint"
          disabled={index > destinationIds.length}
          data={endpoints.map(({ id, name }) => ({ value: String(id), label: name }))}
          value={destinationIds[index]?.toString() ?? null}
          onChange={(id) => onChange({ ...options, destinationIds: destinationIds.toSpliced(index, 1, Number(id)) })}
        />
      ))}
    </>
  );
}

function Selection({ suite: { tests }, options, onChange }: FieldsProps): ReactNode {
  const selection = options.selection ?? {};
  const select = (change: RunSelection): void => onChange({ ...options, selection: { ...selection, ...change } });
  return (
    <>
      <MultiSelect
        label="Profiles"
        placeholder={selection.profiles ? undefined : 'All'}
        data={profileChoices(tests.map(({ profile }) => profile))}
        value={selection.profiles ?? []}
        onChange={(profiles) => select({ profiles: unlessEmpty(profiles) })}
      />
      <Group grow align="flex-start">
        <MultiSelect
          label="Kinds"
          placeholder={selection.kinds ? undefined : 'All'}
          data={kindChoices(tests.map(({ kind }) => kind))}
          value={selection.kinds ?? []}
          onChange={(kinds) => select({ kinds: unlessEmpty(kinds as TestKind[]) })}
        />
        <MultiSelect
          label="Levels"
          placeholder={selection.levels ? undefined : 'All'}
          data={LEVELS}
          value={selection.levels ?? []}
          onChange={(levels) => select({ levels: unlessEmpty(levels as Level[]) })}
        />
      </Group>
      {tests.some(({ kind }) => kind === 'read-only') && (
        <>
          <TagsInput
            label="Patient ids"
            description="Read-only tests examine the data that the server already holds for these patients."
            splitChars={[',', ' ']}
            value={options.patientIds ?? []}
            onChange={(ids) => onChange({ ...options, patientIds: unlessEmpty(ids) })}
          />
          <TagsInput
            label="Searches"
            description="They also examine what these searches find. Press Enter after each."
            placeholder={options.searches ? undefined : 'Such as Observation?category=laboratory'}
            // Commas belong to searches, and case matters in them.
            splitChars={[]}
            isDuplicate={(search, given) => given.includes(search)}
            value={options.searches ?? []}
            onChange={(searches) => onChange({ ...options, searches: unlessEmpty(searches) })}
          />
        </>
      )}
    </>
  );
}

export function RunOptionFields(props: FieldsProps): ReactNode {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      {props.suite.origin === 'testscript' && <ScriptGuide {...props} />}
      <ScriptInputs {...props} />
      <div>
        <Button
          variant="subtle"
          size="compact-sm"
          aria-expanded={isOpen}
          leftSection={<Twisty isOpen={isOpen} />}
          onClick={() => setOpen(!isOpen)}
        >
          Choose tests and existing data
        </Button>
      </div>
      {isOpen && <Selection {...props} />}
    </>
  );
}
