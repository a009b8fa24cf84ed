import { Component, Suspense, type ReactNode } from "react";
import { Problem } from "./Problem.tsx";
import { Waiting } from "./Waiting.tsx";

/** Surrounds components that load on demand, and says so when one fails to arrive or to render. */
export class Deferred extends Component<{ children: ReactNode }, { error?: unknown }> {
  override state: { error?: unknown } = {};

  static getDerivedStateFromError(error: unknown): { error: unknown } {
    return { error };
  }

  override render(): ReactNode {
    if (this.state.error !== undefined) return <Problem error={this.state.error} onRetry={() => location.reload()} />;
    return <Suspense fallback={<Waiting />}>{this.props.children}</Suspense>;
  }
}
