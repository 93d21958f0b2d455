import type { FunctionComponent } from 'preact';
import { AlertsPage } from '../pages/alerts/page.js';
import { BoardPage } from '../pages/board/page.js';
import { GsibPage } from '../pages/context/gsib.js';
import { SoundnessPage } from '../pages/context/soundness.js';
import { ModelPage } from '../pages/model/page.js';
import { NetworkPage } from '../pages/network/page.js';

/** In the order of the menu, which is that of their number keys. */
export const PAGES: { path: string; title: string; View: FunctionComponent }[] = [
  { path: '', title: 'Board', View: BoardPage },
  { path: 'alerts', title: 'Alerts', View: AlertsPage },
  { path: 'network', title: 'Network', View: NetworkPage },
  { path: 'model', title: 'Model', View: ModelPage },
  { path: 'gsib', title: 'G-SIB', View: GsibPage },
  { path: 'soundness', title: 'Soundness', View: SoundnessPage },
];
