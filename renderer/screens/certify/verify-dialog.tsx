import { Text } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import type { Verification } from '../../../engine/results/verification.ts';
import { call } from '../../api/call.ts';
import { useAction } from '../../api/hooks.ts';
import { FormDialog } from '../../components/dialog.tsx';
import { Facts, mono } from '../../components/facts.tsx';
import { Notice } from '../../components/notice.tsx';
import { PathField } from '../../components/path-field.tsx';

function Outcome({ intact, fingerprint, signedHere, problems }: Verification): ReactNode {
  const signer = signedHere
    ? 'It was signed with this installation’s key.'
    : 'Anyone can sign an archive: compare the fingerprint with the one that the vendor gave you.';
  return (
    <>
      <div role="status">
        <Notice
          tone={intact ? 'good' : 'bad'}
          title={intact ? 'The archive is intact' : 'The archive is not as it was signed'}
        >
          {intact ? signer : problems.map((problem, index) => <div key={index}>{problem}</div>)}
        </Notice>
      </div>
      <Facts facts={[['Fingerprint', mono(fingerprint)]]} />
    </>
  );
}

export function VerifyDialog({ path: dropped = '', onClose }: { path?: string; onClose(): void }): ReactNode {
  const [path, setPath] = useState(dropped);
  const action = useAction(() => call('reports.verify', { path: path.trim() }), { showsError: true });
  return (
    <FormDialog
      title="Verify an evidence archive"
      size={600}
      submitLabel="Verify"
      canSubmit={path.trim() !== ''}
      action={action}
      onSubmit={action.mutate}
      onClose={onClose}
    >
      <Text c="dimmed">Checks that nothing in it has been changed, added or removed since it was signed.</Text>
      <PathField
        label="Archive"
        placeholder="A path"
        value={path}
        onChange={(next) => {
          setPath(next);
          action.reset();
        }}
      />
      {action.data && <Outcome {...action.data} />}
    </FormDialog>
  );
}
