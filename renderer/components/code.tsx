import { lazy, Suspense, type ReactNode } from 'react';
import type { CodeEditorProps } from './code-editor.tsx';
import { Loading } from './states.tsx';

const CodeEditor = lazy(async () => ({ default: (await import('./code-editor.tsx')).CodeEditor }));

/** JSON, XML or plain text, shown as text. The editor is loaded on first use. */
export function Code(props: CodeEditorProps): ReactNode {
  return (
    <Suspense fallback={<Loading />}>
      <CodeEditor {...props} />
    </Suspense>
  );
}
