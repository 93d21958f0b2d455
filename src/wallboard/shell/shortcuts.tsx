import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { linkTo } from '../logic/links.js';
import { PAGES } from './pages.js';
import { SEARCH_ID } from './search.js';

const KEYS = [
  ['/', 'Find a bank'],
  [`1 to ${PAGES.length}`, PAGES.map(({ title }) => title).join(', ')],
  ['← ↑ ↓ →', "Move among the board's banks, once Tab has reached them"],
  ['Enter', 'Open the bank'],
  ['?', 'This help'],
];

function isTyping({ target, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
  return (
    ctrlKey || metaKey || altKey || (target instanceof Element && target.closest('input, select, dialog') !== null)
  );
}

export function Shortcuts(): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => {
    const onKeyDown = (event: KeyboardEvent): void => {
      if (isTyping(event)) return;
      if (event.key === '/') document.getElementById(SEARCH_ID)?.focus();
      else if (event.key === '?') dialog.current?.showModal();
      else if (Number(event.key) - 1 in PAGES) location.hash = linkTo(PAGES[Number(event.key) - 1].path);
      else return;
      event.preventDefault();
    };
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, []);
  return (
    <>
      <button aria-label="Keyboard help" onClick={() => dialog.current?.showModal()}>
        ?
      </button>
      <dialog ref={dialog} aria-label="Keys">
        <h2>Keys</h2>
        <table>
          {KEYS.map(([key, effect]) => (
            <tr key={key}>
              <th scope="row">{key}</th>
              <td>{effect}</td>
            </tr>
          ))}
        </table>
        <p class="note">The address holds the page, its filters and its choices: copy it to share what you see.</p>
        <button onClick={() => dialog.current?.close()}>Close</button>
      </dialog>
    </>
  );
}
