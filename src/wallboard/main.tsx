import { render } from 'preact';
import { App } from './shell/app.js';
import { followMonitor } from './state/live.js';
import { openSession } from './state/session.js';

followMonitor();
void openSession();
render(<App />, document.getElementById('app') ?? document.body);
