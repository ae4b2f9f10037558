/** What checking a signed evidence archive found. */
export interface Verification {
  intact: boolean;
  /** SHA-256 of the signer's public key. Compare it with the one that the vendor gave you. */
  fingerprint: string | null;
  /** The archive was signed with this installation's own key. */
  signedHere: boolean;
  problems: string[];
}
