import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useErrorBoundary, useId } from 'preact/hooks';
import { dataVersion } from '../state/live.js';
import type { Resource } from '../state/resource.js';

interface PanelProps {
  title: string;
  /** Stands beside the title: a figure or a control. */
  aside?: ComponentChildren;
  /** A line below the panel on how to read it. */
  note?: ComponentChildren;
  class?: string;
  children: ComponentChildren;
}

export function Empty({ children }: { children: ComponentChildren }): VNode {
  return <p class="empty">{children}</p>;
}

/** A fault in one panel must not blank the wall. */
function Guarded({ children }: { children: ComponentChildren }): VNode {
  const [error, retry] = useErrorBoundary((cause) => console.error(cause)) as [unknown, () => void];
  useEffect(() => void (error && retry()), [dataVersion.value]);
  return error ? <Empty>This panel could not be drawn. It is tried again at the next seal.</Empty> : <>{children}</>;
}

export function Panel({ title, aside, note, class: kind = '', children }: PanelProps): VNode {
  const id = useId();
  return (
    <section class={`panel ${kind}`} aria-labelledby={id}>
      <header>
        <h2 id={id}>{title}</h2>
        {aside}
      </header>
      <Guarded>{children}</Guarded>
      {note && <p class="note">{note}</p>}
    </section>
  );
}

/** Shows a resource, or why it cannot. */
export function Loaded<Data>(props: { from: Resource<Data>; children: (data: Data) => ComponentChildren }): VNode {
  const { data, problem } = props.from;
  if (data === undefined) return <Empty>{problem ?? 'Loading…'}</Empty>;
  return (
    <>
      {props.children(data)}
      {problem && <p class="note warn">Not up to date. {problem}</p>}
    </>
  );
}

export function Facts({ children }: { children: ComponentChildren }): VNode {
  return <dl class="facts">{children}</dl>;
}

export function Fact(props: { label: string; hint?: ComponentChildren; children: ComponentChildren }): VNode {
  return (
    <div>
      <dt>{props.label}</dt>
      <dd class="figure">{props.children}</dd>
      {props.hint && <dd class="hint">{props.hint}</dd>}
    </div>
  );
}

export function PageHead(props: { title: string; about: ComponentChildren; children?: ComponentChildren }): VNode {
  return (
    <header class="page-head">
      <div>
        <h1>{props.title}</h1>
        <p>{props.about}</p>
      </div>
      {props.children}
    </header>
  );
}
