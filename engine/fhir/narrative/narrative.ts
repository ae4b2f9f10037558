/** What validation needs to know of one XHTML `div`. */
export interface Narrative {
  /** Why it is not an XHTML `div`, each as a full message. */
  faults: string[];
  /** The elements and attributes that a narrative may not have. */
  forbidden: string[];
  hasContent: boolean;
  /** Each `id`, and each `name` of an `a`. */
  anchors: string[];
  links: { url: string; isImage: boolean }[];
}

export function emptyNarrative(): Narrative {
  return { faults: [], forbidden: [], hasContent: false, anchors: [], links: [] };
}

/** Takes note of an attribute that is allowed. */
export function noteAttribute(narrative: Narrative, name: string, value: string): void {
  if (name === 'id' || name === 'name') {
    // `<a id="x" name="x">` is one anchor.
    if (name === 'id' || narrative.anchors.at(-1) !== value) narrative.anchors.push(value);
  } else if (name === 'href' || name === 'src') {
    narrative.links.push({ url: value, isImage: name === 'src' });
  }
}
