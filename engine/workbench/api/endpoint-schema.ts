import { z } from 'zod';
import type { EndpointSecrets, EndpointSettings } from '../../client/endpoint-settings.ts';

const text = z.string().min(1);
const oauth = { clientId: text, tokenUrl: text.optional(), scope: text.optional() };

export const endpointSettingsSchema = z.object({
  url: text,
  auth: z.discriminatedUnion('mode', [
    z.object({ mode: z.literal('none') }),
    z.object({ mode: z.literal('basic'), username: text }),
    z.object({ mode: z.literal('bearer') }),
    z.object({ mode: z.literal('client-credentials'), ...oauth }),
    z.object({ mode: z.literal('smart-backend'), ...oauth, keyId: text.optional() }),
    z.object({
      mode: z.literal('smart-launch'),
      ...oauth,
      authorizeUrl: text.optional(),
      redirectPort: z.number().int().min(0).max(65_535).optional(),
    }),
  ]),
  allowWrites: z.boolean(),
  caCertificate: text.optional(),
  clientCertificate: text.optional(),
  rebaseLinks: z.boolean().optional(),
  keepBodies: z.boolean().optional(),
  concurrency: z.number().int().min(1).max(256).optional(),
  requestsPerSecond: z.number().positive().optional(),
  timeoutMs: z.number().int().positive().optional(),
}) satisfies z.ZodType<EndpointSettings>;

export const endpointSecretsSchema = z.object({
  password: z.string().optional(),
  token: z.string().optional(),
  clientSecret: z.string().optional(),
  privateKey: z.string().optional(),
  clientKey: z.string().optional(),
  clientKeyPassphrase: z.string().optional(),
  headers: z.record(z.string(), z.string()).optional(),
}) satisfies z.ZodType<EndpointSecrets>;
