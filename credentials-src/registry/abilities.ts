/** What a registry's contracts can do. Other code asks for the ability, and never for the version. */
export interface Abilities {
  /** Contracts may append entries, so it can take invitations and enrol by e-mail. */
  enrollers: boolean;
  /** It tells an entry that was replaced, or whose row left, from one that was revoked by hand. */
  retiring: boolean;
  /** It has admins and clerks, whose calls another account can send. Otherwise its owner is its one admin. */
  staff: boolean;
  /** Its schema can grow, it has a profile, and its records can be off the chain. */
  settings: boolean;
  /** It knows when and why each root ended, and the tree under each. */
  history: boolean;
}

export function abilitiesOf(version: number): Abilities {
  const [since2, since3] = [version >= 2, version >= 3];
  return { enrollers: since2, retiring: since2, staff: since3, settings: since3, history: since3 };
}
