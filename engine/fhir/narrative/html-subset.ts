// The part of HTML 4.0 that a narrative may use: https://hl7.org/fhir/R4/narrative.html#xhtml

function words(text: string): ReadonlySet<string> {
  return new Set(text.trim().split(/\s+/));
}

export const ELEMENTS = words(`
  a abbr acronym address area b bdo big blockquote br caption cite code col colgroup dd dfn div dl dt em h1 h2 h3 h4 h5
  h6 hr i img kbd li map ol p pre q samp small span strong sub sup table tbody td tfoot th thead tr tt ul var`);

export const NOT_IN_PARAGRAPH = words('blockquote div ol p table ul');

const COMMON_ATTRIBUTES = words(`
  abbr accesskey align axis char charoff class colspan dir headers id idref lang rowspan scope span style tabindex title
  valign width xml:lang xml:space`);

const OWN_ATTRIBUTES = new Map([
  ['a', words('charset coords href hreflang name rel rev shape type')],
  ['area', words('alt coords href nohref shape')],
  ['blockquote', words('cite')],
  ['img', words('alt border height ismap longdesc src usemap')],
  ['map', words('name')],
  ['ol', words('start type')],
  ['q', words('cite')],
  ['table', words('border cellpadding cellspacing frame rules summary')],
  ['td', words('nowrap')],
]);

export function allowsAttribute(element: string, attribute: string): boolean {
  return COMMON_ATTRIBUTES.has(attribute) || OWN_ATTRIBUTES.get(element)?.has(attribute) === true;
}
