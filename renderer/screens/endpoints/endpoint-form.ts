import type { AuthSettings, EndpointSecrets } from '../../../engine/client/endpoint-settings.ts';
import type { ApiParams } from '../../../engine/workbench/api/params.ts';
import type { EndpointView } from '../../../engine/workbench/api/run-views.ts';
import { unlessEmpty } from '../../components/format.ts';

export type AuthMode = AuthSettings['mode'];
export type SecretName = Exclude<keyof EndpointSecrets, 'headers'>;

export const AUTH_NAMES: Record<AuthMode, string> = {
  none: 'None',
  basic: 'Basic',
  bearer: 'Bearer token',
  'client-credentials': 'OAuth2 client credentials',
  'smart-backend': 'SMART Backend Services',
  'smart-launch': 'SMART standalone launch',
};

const EMPTY_TEXTS = {
  name: '',
  url: '',
  username: '',
  clientId: '',
  tokenUrl: '',
  authorizeUrl: '',
  scope: '',
  keyId: '',
  caCertificate: '',
  clientCertificate: '',
};
export type TextName = keyof typeof EMPTY_TEXTS;
export type NumberName = 'redirectPort' | 'concurrency' | 'requestsPerSecond' | 'timeoutSeconds';

/** Flat, so that what was typed survives a change of auth mode. */
interface EndpointForm extends Record<TextName, string>, Partial<Record<NumberName, number>> {
  mode: AuthMode;
  allowWrites: boolean;
  rebaseLinks: boolean;
  keepBodies: boolean;
  /** Only those that the user has touched. An empty one removes what is held. */
  secrets: Partial<Record<SecretName, string>>;
  /** Undefined keeps those that are held. */
  headers?: { name: string; value: string }[];
}

export interface FormProps {
  form: EndpointForm;
  /** As saved, for the secrets that it holds. */
  saved: EndpointView | undefined;
  change(change: Partial<EndpointForm>): void;
}

export function formOf(endpoint: EndpointView | undefined): EndpointForm {
  const blank = { ...EMPTY_TEXTS, allowWrites: false, rebaseLinks: false, keepBodies: true, secrets: {} };
  if (!endpoint) return { ...blank, mode: 'none' };
  const { auth, timeoutMs, ...settings } = endpoint.settings;
  const given = Object.entries({ ...settings, ...auth }).filter(([, value]) => value !== undefined);
  const timeoutSeconds = timeoutMs && timeoutMs / 1000;
  return { ...blank, ...Object.fromEntries(given), mode: auth.mode, name: endpoint.name, timeoutSeconds };
}

const optional = (text: string): string | undefined => unlessEmpty(text.trim());

function authOf(form: EndpointForm): AuthSettings {
  const { mode, redirectPort } = form;
  const oauth = { clientId: form.clientId.trim(), tokenUrl: optional(form.tokenUrl), scope: optional(form.scope) };
  switch (mode) {
    case 'none':
    case 'bearer':
      return { mode };
    case 'basic':
      return { mode, username: form.username };
    case 'client-credentials':
      return { mode, ...oauth };
    case 'smart-backend':
      return { mode, ...oauth, keyId: optional(form.keyId) };
    case 'smart-launch':
      return { mode, ...oauth, authorizeUrl: optional(form.authorizeUrl), redirectPort };
  }
}

export function paramsOf(form: EndpointForm, id: number | undefined): ApiParams<'endpoints.save'> {
  const { allowWrites, rebaseLinks, keepBodies, concurrency, requestsPerSecond, timeoutSeconds } = form;
  const url = form.url.trim();
  const headers = form.headers?.filter(({ name }) => name.trim()).map(({ name, value }) => [name.trim(), value]);
  return {
    id,
    name: optional(form.name) ?? url.replace(/^\w+:\/\/(?:[^/]*@)?/, ''),
    settings: {
      url,
      auth: authOf(form),
      allowWrites,
      rebaseLinks,
      keepBodies,
      caCertificate: optional(form.caCertificate),
      clientCertificate: optional(form.clientCertificate),
      concurrency,
      requestsPerSecond,
      timeoutMs: timeoutSeconds && Math.round(timeoutSeconds * 1000),
    },
    secrets: { ...form.secrets, ...(headers && { headers: Object.fromEntries(headers) }) },
  };
}
