import { json } from '@codemirror/lang-json';
import { xml } from '@codemirror/lang-xml';
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { linter, lintGutter, setDiagnostics, type Diagnostic } from '@codemirror/lint';
import { EditorView } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { useComputedColorScheme } from '@mantine/core';
import { useCallbackRef } from '@mantine/hooks';
import CodeMirror from '@uiw/react-codemirror';
import { useEffect, useMemo, useState, type ReactNode } from 'react';
import type { Position } from '../../engine/fhir/parsed-resource.ts';

export interface LineNote {
  position?: Position;
  severity: Diagnostic['severity'];
  message: string;
}

export interface CodeEditorProps {
  label: string;
  value: string;
  /** Without it, the text is read-only. */
  onChange?(text: string): void;
  placeholder?: string;
  /** Without it, the editor fills its column. */
  maxHeight?: number;
  notes?: LineNote[];
  /** Each new object moves the cursor there. */
  reveal?: Position;
}

const COLOURS = syntaxHighlighting(
  HighlightStyle.define([
    { tag: [tags.propertyName, tags.tagName], color: 'var(--accent)' },
    { tag: [tags.string, tags.attributeValue], color: 'var(--good)' },
    { tag: [tags.number, tags.bool, tags.null, tags.attributeName], color: 'var(--caution)' },
    { tag: [tags.comment, tags.angleBracket], color: 'var(--neutral)' },
  ]),
);

const CHROME = {
  '&': { backgroundColor: 'transparent' },
  '&.cm-focused': { outline: 'none' },
  // An outline would lie under the gutter.
  '&.cm-focused::after': {
    content: '""',
    position: 'absolute',
    inset: 0,
    zIndex: 200,
    border: '1px solid var(--accent)',
    pointerEvents: 'none',
  },
  '.cm-scroller': { fontFamily: 'var(--mantine-font-family-monospace)', lineHeight: '1.55' },
  '.cm-content:focus-visible': { outline: 'none' },
  '.cm-gutters': { backgroundColor: 'var(--sunken)', color: 'var(--neutral)', border: 'none' },
  '.cm-activeLineGutter': { backgroundColor: 'var(--selected)' },
  '.cm-placeholder': { color: 'var(--neutral)' },
  '.cm-tooltip': { maxWidth: '520px' },
};
const THEMES = { light: EditorView.theme(CHROME), dark: EditorView.theme(CHROME, { dark: true }) };
const SETUP = { autocompletion: false, highlightActiveLine: false, highlightSelectionMatches: false };
const READ_ONLY_SETUP = { ...SETUP, highlightActiveLineGutter: false };

/** From the position to the end of its line. The text may have changed since the position was worked out. */
function rangeAt(view: EditorView, { line, column }: Position): { from: number; to: number } {
  const { doc } = view.state;
  const { from, to } = doc.line(Math.max(1, Math.min(line, doc.lines)));
  return { from: Math.min(from + Math.max(0, column - 1), to), to };
}

export function CodeEditor(props: CodeEditorProps): ReactNode {
  const { label, value, onChange, placeholder, maxHeight, notes, reveal } = props;
  const [view, setView] = useState<EditorView>();
  const scheme = useComputedColorScheme('light', { getInitialValueInEffect: false });
  // The editor is reconfigured whenever its callback changes.
  const report = useCallbackRef(onChange);
  const opening = /[^\s]/.exec(value)?.[0];
  const hasNotes = notes !== undefined;
  const extensions = useMemo(
    () => [
      opening === '<' ? xml() : [],
      opening === '{' || opening === '[' ? json() : [],
      hasNotes ? [linter(null), lintGutter()] : [],
      COLOURS,
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': label, tabindex: '0' }),
    ],
    [opening, hasNotes, label],
  );

  useEffect(() => {
    if (!view || !notes) return;
    const diagnostics = notes.flatMap(({ position, ...note }) =>
      position ? [{ ...note, ...rangeAt(view, position) }] : [],
    );
    view.dispatch(setDiagnostics(view.state, diagnostics));
  }, [view, notes]);

  useEffect(() => {
    if (!view || !reveal) return;
    const { from, to } = rangeAt(view, reveal);
    view.dispatch({ selection: { anchor: to, head: from }, effects: EditorView.scrollIntoView(from, { y: 'center' }) });
  }, [view, reveal]);

  return (
    <CodeMirror
      className={maxHeight ? 'panel' : undefined}
      style={maxHeight ? { overflow: 'hidden' } : { flex: 1, minHeight: 0 }}
      height={maxHeight ? undefined : '100%'}
      maxHeight={maxHeight ? `${maxHeight}px` : undefined}
      theme={THEMES[scheme]}
      value={value}
      placeholder={placeholder}
      readOnly={!onChange}
      // Tab must leave the editor, or the keyboard is trapped in it.
      indentWithTab={false}
      basicSetup={onChange ? SETUP : READ_ONLY_SETUP}
      extensions={extensions}
      onChange={report}
      onCreateEditor={setView}
    />
  );
}
