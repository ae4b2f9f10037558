import type { FhirVersion } from '../../fhir/versions.ts';

const UUID = /^urn:uuid:[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;
const OID = /^urn:oid:[0-2](?:\.(?:0|[1-9]\d*))+$/;

export function isAbsoluteUri(text: string): boolean {
  return /^[A-Za-z][A-Za-z0-9+.-]*:./.test(text);
}

/** What a value of `uri` or one of its specialisations should have been, where it is not that. */
export function uriExpectation(text: string, type: string, version: FhirVersion): string | undefined {
  if (/[ \t\r\n\u00A0]/.test(text)) return 'a URI without white space';
  if (text.startsWith('http')) {
    if (type === 'uri' || type === 'url') return undefined;
  } else if (text.startsWith('oid:') || text.startsWith('uuid:')) {
    return `a URI that starts with urn:${text.slice(0, text.indexOf(':') + 1)}`;
  }
  // As a URI, either may go on with a fragment or a version.
  const name = type === 'uuid' || type === 'oid' ? text : text.replace(/[#|].*/s, '');
  if (type === 'uuid' || text.startsWith('urn:uuid:')) {
    return UUID.test(name) ? undefined : 'urn:uuid: and a UUID in lower case';
  }
  if (type === 'oid' || text.startsWith('urn:oid:')) {
    return OID.test(name) ? undefined : 'urn:oid: and an OID, such as urn:oid:2.16.840.1';
  }
  // R4 did not yet forbid a relative canonical, and its examples use them.
  if (type === 'canonical' && version !== '4.0' && !text.startsWith('#') && !isAbsoluteUri(text)) {
    return 'a canonical URL that is absolute or a #fragment';
  }
  return undefined;
}
