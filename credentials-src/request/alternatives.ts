export const MAX_ALTERNATIVES = 16;

/** The credentials of which any one answers a part of a request. */
export function alternativesOf<Asked extends { or?: readonly Asked[] }>({ or = [], ...first }: Asked): Asked[] {
  return [first as Asked, ...or];
}
