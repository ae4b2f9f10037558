import { Component, type ReactNode } from 'react';
import { Failed } from '../components/states.tsx';

/** A screen that throws must not take the navigation with it. */
export class ErrorBoundary extends Component<{ children: ReactNode }, { error?: unknown }> {
  override state: { error?: unknown } = {};

  static getDerivedStateFromError(error: unknown): { error: unknown } {
    return { error };
  }

  override render(): ReactNode {
    const { error } = this.state;
    return error === undefined ? this.props.children : <Failed error={error} onRetry={() => location.reload()} />;
  }
}
