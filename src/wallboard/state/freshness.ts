import { computed } from '@preact/signals';
import { DEFAULT_QUIET_MINUTES, freshnessOf } from '../logic/freshness.js';
import { now, status } from './live.js';

// `?quiet=MINUTES` comes before the # of the URL, so that it applies to every page.
const askedQuiet = Number(new URLSearchParams(location.search).get('quiet'));
const quietMinutes = askedQuiet > 0 ? askedQuiet : DEFAULT_QUIET_MINUTES;

export const freshness = computed(() => status.value && freshnessOf(status.value, now.value, quietMinutes));
