import { useMemo, useSyncExternalStore } from 'react';

const SCREENS = [
  'home',
  'guides',
  'suites',
  'endpoints',
  'runs',
  'trends',
  'compare',
  'validate',
  'certify',
  'settings',
] as const;
export type Screen = (typeof SCREENS)[number];

export interface Route {
  screen: Screen;
  params: URLSearchParams;
}

type RouteParams = Record<string, string | number | null | undefined>;

export function hrefOf(screen: Screen, params: RouteParams = {}): string {
  const given = Object.entries(params).filter(([, value]) => value !== undefined && value !== null);
  const query = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return `#/${screen}${query && `?${query}`}`;
}

export function navigate(screen: Screen, params?: RouteParams): void {
  location.hash = hrefOf(screen, params);
}

function onHashChange(listener: () => void): () => void {
  window.addEventListener('hashchange', listener);
  return () => window.removeEventListener('hashchange', listener);
}

export function useRoute(): Route {
  const hash = useSyncExternalStore(onHashChange, () => location.hash);
  return useMemo(() => {
    const [name, query] = hash.slice('#/'.length).split('?');
    return { screen: SCREENS.find((screen) => screen === name) ?? 'home', params: new URLSearchParams(query) };
  }, [hash]);
}

/** A run's or endpoint's number in the address. */
export function numberIn(params: URLSearchParams, name: string): number | undefined {
  const value = Number(params.get(name));
  return Number.isSafeInteger(value) && value > 0 ? value : undefined;
}
