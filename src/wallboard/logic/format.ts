import { FACTORS } from '../../methods/indicators/catalogue.js';
import { formatPercent, MISSING } from '../../monitor/wording/figures.js';

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const COUNTRIES = new Intl.DisplayNames('en', { type: 'region' });
const DOLLARS = new Intl.NumberFormat('en-US', {
  style: 'currency',
  currency: 'USD',
  notation: 'compact',
  maximumSignificantDigits: 3,
});
const CLOCK = new Intl.DateTimeFormat('en-GB', { day: 'numeric', month: 'short', hour: '2-digit', minute: '2-digit' });

/** A trading date has no time zone, so it never goes through a `Date`. */
export function formatDate(date: string | null): string {
  if (date === null) return MISSING;
  const [year, month, day] = date.split('-').map(Number);
  return `${day} ${MONTHS[month - 1]} ${year}`;
}

export const formatDayAndMonth = (date: string | null): string => formatDate(date).replace(/ \d+$/, '');

/** In the viewer's time zone. */
export const formatTime = (time: string | number): string => CLOCK.format(new Date(time));

export function formatNumber(value: number | null | undefined, digits = 2): string {
  if (value === null || value === undefined || !Number.isFinite(value)) return MISSING;
  const size = Math.abs(value).toLocaleString('en-US', {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
  });
  return value < 0 && /[1-9]/.test(size) ? `−${size}` : size;
}

export const formatWhole = (value: number | null | undefined): string => formatNumber(value, 0);

export const formatPrice = (price: number | null): string => formatNumber(price, price !== null && price < 1 ? 4 : 2);

/** For an axis, whose figures are round. */
export const formatTick = (value: number | null): string =>
  value?.toLocaleString('en-US', { maximumSignificantDigits: 6 }).replace('-', '−') ?? MISSING;

export const formatDollars = (millions: number | null): string =>
  millions === null ? MISSING : DOLLARS.format(1e6 * millions);

/** A return, always with its sign. */
export function formatMove(fraction: number | null): string {
  if (fraction === null) return MISSING;
  const percent = formatNumber(100 * fraction, 1);
  return `${fraction > 0 && percent !== '0.0' ? '+' : ''}${percent}%`;
}

export const formatShare = (fraction: number | null): string => formatPercent(fraction).replace('-', '−');

export function formatAge(milliseconds: number): string {
  const seconds = Math.max(0, Math.floor(milliseconds / 1000));
  if (seconds < 120) return `${seconds} s`;
  if (seconds < 2 * 3600) return `${Math.floor(seconds / 60)} min`;
  return seconds < 48 * 3600 ? `${Math.floor(seconds / 3600)} h` : `${Math.floor(seconds / 86_400)} days`;
}

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** The monitor's reasons are clauses, made to follow a colon. */
export const asSentence = (clause: string): string => capitalised(clause).replace(/\.?$/, '.');

export const countryName = (code: string): string => (/^[A-Z]{2}$/.test(code) ? (COUNTRIES.of(code) ?? code) : code);

export function factorLabel(name: string): string {
  return capitalised(FACTORS.find((factor) => factor.name === name)?.label ?? name);
}
