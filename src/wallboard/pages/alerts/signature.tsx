// The name and the comment that go with an acknowledgement or a silence.
import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Signature } from '../../state/alerts.js';
import { mayOperate } from '../../state/session.js';
import { recall, remember } from '../../state/storage.js';

const name = signal(recall('name') ?? '');

export interface Signer {
  fields: VNode;
  /** Wraps an action so that it gets the name and the comment. The comment is cleared once the action succeeds. */
  sign: (work: (signature: Signature) => Promise<void>) => () => Promise<void>;
}

export function useSigner(): Signer {
  const [comment, setComment] = useState('');
  const fields = mayOperate.value ? (
    <div class="signature">
      <input
        aria-label="Your name"
        placeholder="Your name"
        maxLength={100}
        value={name.value}
        onInput={(event) => remember('name', (name.value = event.currentTarget.value))}
      />
      <input
        aria-label="Comment"
        placeholder="Comment (optional)"
        maxLength={1000}
        value={comment}
        onInput={(event) => setComment(event.currentTarget.value)}
      />
    </div>
  ) : (
    <p class="note">Your token may only read. To acknowledge or silence, sign in with an operate token.</p>
  );
  const sign: Signer['sign'] = (work) => async () => {
    await work({ by: name.value.trim() || undefined, comment: comment.trim() || undefined });
    setComment('');
  };
  return { fields, sign };
}
