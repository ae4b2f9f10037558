import { isObject, objectsOf } from '../fhir/json-value.ts';
import type { Resource } from '../fhir/json-value.ts';
import { UNSTORED_TYPES } from './expectations.ts';
import type { Expectations } from './expectations.ts';

/** A way to offer a resource to a server, and the feature that it takes. */
export interface Delivery {
  via: 'create' | 'submit' | 'validate';
  needs: string[];
}

export function byValidation({ resourceType }: Resource): Delivery {
  return { via: 'validate', needs: [`${resourceType} $validate`] };
}

export function byCreation({ resourceType }: Resource, expectations: Expectations): Delivery | undefined {
  const isStored =
    !UNSTORED_TYPES.has(resourceType) || expectations.types.get(resourceType)?.interactions.has('create');
  return isStored ? { via: 'create', needs: [`${resourceType} create`] } : undefined;
}

/** A reply is something that a server sends, so only a request is submitted. */
function isReply(message: Resource): boolean {
  const resources = objectsOf(message.entry).flatMap(({ resource }) => (isObject(resource) ? [resource] : []));
  return resources.some(({ resourceType, response }) => resourceType === 'OperationOutcome' || response !== undefined);
}

/** How a server takes the resource in earnest, if it is the kind of thing that servers take. */
export function byWriting(resource: Resource, expectations: Expectations): Delivery | undefined {
  const type = resource.resourceType === 'Bundle' ? resource.type : undefined;
  if (type === 'transaction' || type === 'batch') return { via: 'submit', needs: [type] };
  if (type === 'message' && !isReply(resource)) return { via: 'submit', needs: ['$process-message'] };
  return byCreation(resource, expectations);
}
