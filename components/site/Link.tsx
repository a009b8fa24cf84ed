import NextLink from "next/link";
import type { ComponentProps, ReactNode } from "react";
import { pageHref, siteHref, type Route } from "./routes.ts";

export function Link({ to, ...props }: { to: Route } & Omit<ComponentProps<"a">, "href">): ReactNode {
  return <NextLink href={pageHref(to)} as={siteHref(to)} prefetch={false} {...props} />;
}
