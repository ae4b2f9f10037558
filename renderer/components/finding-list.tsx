import { Box, Button, Stack, Text, UnstyledButton } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import type { Position } from '../../engine/fhir/parsed-resource.ts';
import type { Finding } from '../../engine/validation/finding.ts';
import { count } from './format.ts';
import { findingLook, gravestFirst } from './findings.ts';
import { Mark } from './tone.tsx';

const BATCH = 100;

interface FindingListProps {
  findings: Finding[];
  onReveal?(position: Position): void;
}

/** The gravest first. */
export function FindingList({ findings, onReveal }: FindingListProps): ReactNode {
  const [limit, setLimit] = useState(BATCH);
  const shown = gravestFirst(findings).slice(0, limit);
  return (
    <>
      <Stack component="ul" aria-label="Findings" gap={12} p={0} m={0}>
        {shown.map((finding, index) => {
          const { message, location, position, ruleId } = finding;
          const line = position && `Line ${position.line}`;
          return (
            <Box component="li" key={index} display="flex" style={{ alignItems: 'flex-start' }}>
              <Mark look={findingLook(finding)} width={104} />
              <Box miw={0} className="wrap">
                <Text>{message}</Text>
                <div className="aside">
                  {position && onReveal ? (
                    <UnstyledButton fz="xs" c="var(--accent)" td="underline" onClick={() => onReveal({ ...position })}>
                      {line}
                    </UnstyledButton>
                  ) : (
                    line
                  )}
                  {[location, ruleId].filter(Boolean).map((text, part) => (line || part > 0 ? ` · ${text}` : text))}
                </div>
              </Box>
            </Box>
          );
        })}
      </Stack>
      {findings.length > limit && (
        <Button variant="default" mt="md" onClick={() => setLimit(limit + BATCH)}>
          Show more ({count(findings.length - limit)} left)
        </Button>
      )}
    </>
  );
}
