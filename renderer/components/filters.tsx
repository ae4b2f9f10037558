import { Button, Select, TextInput } from '@mantine/core';
import { IconFilterOff, IconSearch } from '@tabler/icons-react';
import { useMemo, type ReactNode } from 'react';
import type { Level, TestKind } from '../../engine/results/result.ts';
import { kindChoices, LEVELS, profileChoices, type Choice } from './format.ts';
import { Empty } from './states.tsx';

interface SearchBoxProps {
  label: string;
  value: string;
  onChange(text: string): void;
}

export function SearchBox({ label, value, onChange }: SearchBoxProps): ReactNode {
  return (
    <TextInput
      type="search"
      size="xs"
      flex={1}
      maw={320}
      aria-label={label}
      placeholder={label}
      leftSection={<IconSearch size={14} />}
      value={value}
      onChange={(event) => onChange(event.target.value)}
    />
  );
}

/** Whether each word of the search occurs in one of the texts. */
export function matcherFor(search: string): (...texts: (string | undefined)[]) => boolean {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  return (...texts) => {
    if (words.length === 0) return true;
    const haystack = texts.join('\n').toLowerCase();
    return words.every((word) => haystack.includes(word));
  };
}

interface FilterSelectProps<Value extends string> {
  label: string;
  /** The choice that lifts the filter, such as "Any level". */
  all: string;
  width?: number;
  choices: Choice<Value>[];
  value: Value | undefined;
  onChange(value: Value | undefined): void;
}

export function FilterSelect<Value extends string>(props: FilterSelectProps<Value>): ReactNode {
  const { label, all, width = 130, choices, value, onChange } = props;
  return (
    <Select
      size="xs"
      w={width}
      aria-label={label}
      comboboxProps={{ width: Math.max(width, 260), position: 'bottom-start' }}
      data={[{ value: '', label: all }, ...choices]}
      value={value ?? ''}
      onChange={(next) => onChange((next || undefined) as Value | undefined)}
    />
  );
}

export interface TestFilter {
  search: string;
  level?: Level;
  kind?: TestKind;
  profile?: string;
}

interface Filterable {
  id: string;
  title: string;
  level: Level;
  kind: TestKind;
  profile?: string;
  message?: string;
}

export function filterTests<Test extends Filterable>(tests: readonly Test[], filter: TestFilter): Test[] {
  const { level, kind, profile } = filter;
  const matches = matcherFor(filter.search);
  return tests.filter(
    (test) =>
      (!level || test.level === level) &&
      (!kind || test.kind === kind) &&
      (!profile || test.profile === profile) &&
      matches(test.title, test.id, test.message),
  );
}

interface TestFiltersProps {
  tests: readonly Filterable[];
  filter: TestFilter;
  onChange(filter: TestFilter): void;
}

export function TestFilters({ tests, filter, onChange }: TestFiltersProps): ReactNode {
  const kinds = useMemo(() => kindChoices(tests.map(({ kind }) => kind)), [tests]);
  const profiles = useMemo(() => profileChoices(tests.map(({ profile }) => profile)), [tests]);
  return (
    <>
      <SearchBox label="Search tests" value={filter.search} onChange={(search) => onChange({ ...filter, search })} />
      <FilterSelect
        label="Level"
        all="Any level"
        width={110}
        choices={LEVELS.map((value) => ({ value, label: value }))}
        value={filter.level}
        onChange={(level) => onChange({ ...filter, level })}
      />
      <FilterSelect
        label="Kind"
        all="Any kind"
        choices={kinds}
        value={filter.kind}
        onChange={(kind) => onChange({ ...filter, kind })}
      />
      <FilterSelect
        label="Profile"
        all="Any profile"
        width={200}
        choices={profiles}
        value={filter.profile}
        onChange={(profile) => onChange({ ...filter, profile })}
      />
    </>
  );
}

export function NoMatches({ onClear }: { onClear(): void }): ReactNode {
  return (
    <Empty icon={IconFilterOff} color="gray" title="Nothing matches these filters">
      <Button variant="default" onClick={onClear}>
        Clear the filters
      </Button>
    </Empty>
  );
}
