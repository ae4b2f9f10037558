import type { ReactNode } from 'react';
import type { RunDetail } from '../../../engine/workbench/api/run-views.ts';
import { Facts, mono } from '../../components/facts.tsx';
import { duration, moment } from '../../components/format.ts';
import { Scroll } from '../../components/page.tsx';

export function RunFacts({ detail: { run, leftovers } }: { detail: RunDetail }): ReactNode {
  const { endpoint, suite, guide, options, startedAt, finishedAt } = run;
  return (
    <Scroll label="About this run">
      <Facts
        labelWidth={160}
        facts={[
          ['Endpoint', endpoint.url],
          ['Software', endpoint.software],
          ['FHIR version', endpoint.fhirVersion],
          ['Sandbox faults', options.sandboxFaults?.join(', ')],
          ['Suite', suite.name],
          ['Suite hash', mono(suite.hash)],
          ['Guide', guide && `${guide.name} ${guide.version ?? ''}`],
          ['Guide hash', mono(guide?.hash)],
          ['Tests chosen', options.selection ?? 'All that are switched on'],
          ['Rejection tests', options.rejectionLevel],
          ['Writes', options.allowWrites ? 'Allowed' : 'Not allowed'],
          ['Bodies', options.keepBodies ? 'Kept' : 'Not kept'],
          ['Started', moment(startedAt)],
          ['Took', finishedAt && duration(Date.parse(finishedAt) - Date.parse(startedAt))],
          ['Mean response time', duration(run.meanResponseMs)],
          ['Workbench version', run.workbenchVersion],
          [
            'Still on the server',
            mono(leftovers.map(({ baseUrl, type, id }) => `${baseUrl}/${type}/${id}`).join('\n')),
          ],
        ]}
      />
    </Scroll>
  );
}
