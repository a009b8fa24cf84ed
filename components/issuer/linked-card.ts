import { useFragment } from "../site/location.ts";

/** The holder's card that the page's link carries, unchecked. */
export function useLinkedCard(): string | undefined {
  const fragment = useFragment();
  return fragment.startsWith("zkcard") ? fragment : undefined;
}
