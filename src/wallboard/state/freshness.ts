import { computed } from '@preact/signals';
import { DEFAULT_QUIET_MINUTES, freshnessOf } from '../logic/freshness.js';
import { now, status } from './live.js';

// Before the #, so that it holds for every page of a screen.
const askedQuiet = Number(new URLSearchParams(location.search).get('quiet'));
const quietMinutes = askedQuiet > 0 ? askedQuiet : DEFAULT_QUIET_MINUTES;

export const freshness = computed(() => status.value && freshnessOf(status.value, now.value, quietMinutes));
